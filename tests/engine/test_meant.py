"""Getting up early, plain timers, and answers that show at once."""

from dataclasses import replace

from napterm.control.requests import Connect, Rate, Tap, Up
from napterm.history.ratings import sleeper_for
from napterm.history.summary import ending_word, summarise
from napterm.model.estimate import Answer, CheckIn, Estimate
from napterm.model.naps import Ending, Phase, Rating, Verdict
from napterm.model.sleeper import Profile


class AsleepAtOnce:
    def step(self, now_s, blocks):
        return Estimate(onset_s=0.0)


async def test_getting_up_keeps_the_sleep_and_asks_for_a_rating(rig):
    await rig.stored(lambda store: store.update_profile(None, Profile(are_you_up_min=5)))
    await rig.start(tap_mode=True)
    rig.engine.running.nap.watch._detector = AsleepAtOnce()
    await rig.skip(300, 100)
    assert "about 5 min of sleep" in await rig.ask(Up())
    status = rig.engine.status()
    assert (status.phase, status.alarm_in_s, status.up_check_in_s) == (Phase.RATING, None, None)
    await rig.ask(Rate(Rating(refreshed=4)))
    nap = await rig.stored(lambda store: store.latest_nap())
    assert not rig.guardian.guarding
    assert (summarise(nap).slept_s, ending_word(nap), nap.rating.refreshed) == (300, "got up", 4)


async def test_getting_up_after_the_alarm_dismisses_it(rig):
    await rig.start(limit_min=0.1)
    await rig.skip(10)
    await rig.ask(Up())
    assert rig.engine.status().nap.ending is Ending.DISMISSED


async def test_a_plain_timer_learns_how_long_falling_asleep_takes_and_nothing_else(rig):
    assert "10 min to fall asleep" in await rig.start()
    assert rig.engine.status().nap.plain_timer
    await rig.skip(120, 120)
    await rig.ask(Up())
    assert "after 24 min, not 30" in await rig.ask(Rate(Rating(onset_s=61)))
    assert "after 24 min, not 30" in await rig.ask(Rate(Rating(Verdict.MISSED, 60)))
    sleeper = await rig.stored(lambda store: sleeper_for(store, None, rig.clock.wall()))
    assert (sleeper.fusion.bias_s, sleeper.classic.threshold_points) == (0, 0)
    await rig.start()
    assert rig.engine.status().nap.limit_s == 24 * 60


async def test_a_plain_timer_says_that_a_given_limit_stands_and_how_to_get_the_nap(rig):
    words = await rig.start(limit_min=122)
    assert "not after 20 min" in words
    assert "`napterm start 20 --limit 30`" in words
    assert rig.engine.status().nap.limit_s == 122 * 60


async def test_it_says_why_no_check_in_will_come(rig):
    await rig.start(nap_min=1, check_ins=True)
    rig.engine.alarm.sound_problem = None
    assert "too short" in rig.engine.status().nap.problem
    rig.engine.alarm.sound_problem = "The alarm has no sound."
    assert "cannot be played" in rig.engine.status().nap.problem


async def test_a_sensor_that_joins_a_plain_timer_leaves_its_promised_time(rig):
    await rig.start()
    await rig.ask(Connect("sim:1"))
    nap = rig.engine.status().nap
    assert (nap.limit_s, nap.plain_timer) == (1800, False)


async def test_an_answered_check_in_closes_at_once(rig):
    await rig.start(check_ins=True)
    nap = rig.engine.running.nap
    nap.outcome = replace(nap.outcome, check_ins=(CheckIn(0.0),))
    assert rig.engine.status().nap.check_ins[0].answer is Answer.OPEN
    await rig.ask(Tap())
    assert rig.engine.status().nap.check_ins[0].answer is Answer.ANSWERED
