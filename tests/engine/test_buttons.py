"""The button, check-ins and "Are you up?", through a real engine."""

import asyncio

import numpy as np
import pytest

from napterm.alarm.events import Commands
from napterm.control import requests
from napterm.control.script import Script
from napterm.engine import handlers
from napterm.engine.engine import PROMPT_S, Engine
from napterm.engine.recovery import checkpoint
from napterm.model.naps import Plan, Rating, Verdict
from napterm.model.samples import HELD, UP, Button
from napterm.model.sleeper import Profile
from napterm.nap.nap import replay
from napterm.sources.supervisor import Supervisor
from napterm.store.store import Store

BUTTON = "button:remote"


class Hand:
    """Stands in for the button's driver."""

    def __init__(self, rig):
        self.rig, self.state = rig, UP

    def set(self, state):
        self.state = state
        if state is not None and BUTTON in self.rig.engine.sensors.held:
            now = np.array([self.rig.clock.now()])
            self.rig.engine.sensors.supervisor._on_block(Button(now, np.array([state]), BUTTON))

    async def wait(self, seconds):
        for _ in range(0, seconds, 2):
            self.set(self.state)
            await self.rig.skip(2)

    async def press(self, seconds=0):
        self.set(HELD)
        await self.wait(seconds)
        self.set(UP)

    async def until_asked(self):
        nap = self.rig.engine.running.nap
        asked = len(nap.outcome.check_ins)
        while len(nap.outcome.check_ins) == asked:
            assert nap.watching
            await self.wait(2)


@pytest.fixture
async def hand(rig, monkeypatch):
    monkeypatch.setattr(Supervisor, "connect", lambda *_: None)
    await rig.ask(requests.Connect(BUTTON))
    return Hand(rig)


def tones(speaker):
    return sum(command[-1].endswith("tone.wav") for command in speaker.heard)


def answers(rig):
    return [check_in.answer for check_in in rig.engine.running.nap.outcome.check_ins]


async def test_a_whole_nap_by_the_button_replays_alike(rig, hand, speaker):
    await hand.press(2)
    async with asyncio.timeout(5):
        while not tones(speaker):
            await asyncio.sleep(0.001)
    assert rig.engine.status().nap.asks
    await hand.until_asked()
    await hand.wait(4)
    await hand.press()
    while rig.engine.phase != "ringing":
        await hand.wait(20)
    assert answers(rig)[:3] == ["answered", "missed", "missed"]
    assert tones(speaker) == 1 + len(answers(rig))
    await hand.press()
    assert rig.engine.phase == "snoozed"
    await hand.wait(302)
    await hand.press(2)
    nap = await rig.stored(Store.latest_nap)
    assert (nap.outcome.ending, nap.outcome.snoozes) == ("dismissed", 1)
    blocks = await rig.stored(lambda store: store.samples(nap.uid))
    again = replay(nap.plan, nap.sleeper, blocks).outcome
    assert (again.check_ins, again.alarm_s) == (nap.outcome.check_ins, nap.outcome.alarm_s)
    assert again.alarm_s < nap.plan.limit_s


@pytest.mark.parametrize("fault", ["fails", "hangs", "vanishes", "sticks", "restart"])
async def test_a_tone_that_could_not_be_answered_is_no_evidence(rig, hand, speaker, fault):
    await rig.start()
    if fault == "sticks":
        hand.set(HELD)
        await hand.wait(600)
        assert answers(rig) == []
        return
    if fault in ("fails", "hangs"):
        speaker.faults = dict.fromkeys(speaker.installed, fault)
    await hand.until_asked()
    await hand.wait(2)
    if fault == "vanishes":
        hand.set(None)
    if fault == "restart":
        await rig.restart()
    heard = tones(speaker)
    await hand.wait(34)
    assert (answers(rig)[0], tones(speaker)) == ("void", heard)


async def test_a_dashboard_stands_in_for_the_button_while_attached(rig):
    rig.engine.watchers = 1
    await rig.start(tap_mode=True)
    await rig.skip(31)
    rig.engine.watchers = 0
    await rig.skip(60)
    await rig.ask(requests.Stop())
    (button,) = await rig.stored(lambda store: store.samples(rig.engine.last_uid))
    assert np.diff(button.time_s) == pytest.approx(5)
    assert 30 <= button.time_s[-1] < 37


async def test_a_press_is_awake_to_other_detectors_and_a_stuck_one_leaves_the_alarm(rig, hand):
    await rig.start(detector="classic", limit_min=0.1)
    hand.set(HELD)
    await hand.wait(8)
    hand.set(UP)
    assert (rig.engine.phase, len(rig.engine.running.nap.outcome.awake_s)) == ("ringing", 1)


async def test_holding_with_no_button_warns(rig):
    await rig.start(hold=True)
    assert "Holding needs a button" in rig.engine.status().warnings[0]


@pytest.fixture
async def dismissed(rig, hand):
    await rig.stored(lambda store: store.update_profile(None, Profile(are_you_up_min=20)))
    await rig.start(limit_min=0.1)
    await rig.skip(10)
    assert "follows in 20 min" in await rig.ask(requests.Stop())


async def test_unanswered_it_rings_again_even_after_a_kill(rig, hand, speaker, dismissed):
    await hand.press()
    await rig.ask(requests.Rate())
    assert (rig.engine.phase, rig.guardian.guarding) == ("idle", True)
    await rig.skip(PROMPT_S + 60, step_s=60)
    assert not rig.engine.unwanted
    await rig.restart(down_s=600)
    await rig.skip(50)
    assert (rig.engine.status().up_check_in_s, tones(speaker) > 1) == (0, True)
    await rig.skip(15)
    assert (rig.engine.phase, speaker.heard[-1][-1][-9:]) == ("ringing", "alarm.wav")
    handlers.stop_for_good(rig.engine)
    await rig.engine.autosave.settle(5)
    nap = await rig.stored(Store.latest_nap)
    assert (nap.number, nap.outcome.alarm_s, nap.outcome.ended_s > 1500) == (1, 6, True)
    assert rig.engine.status().up_check_in_s is None


@pytest.mark.parametrize(
    "answer",
    [
        None,
        requests.Tap(),
        requests.Awake(),
        requests.Stop(),
        requests.Rate(Rating(Verdict.MISSED)),
    ],
)
async def test_an_answer_ends_it(rig, hand, dismissed, answer):
    await rig.skip(1210, step_s=605)
    assert rig.engine.status().up_check_in_s == 0
    await (rig.ask(answer) if answer else hand.press())
    await rig.engine.store_thread.settle(5)
    await rig.skip(120, step_s=60)
    await rig.engine.autosave.settle(5)
    assert (rig.engine.napping, rig.guardian.guarding, checkpoint.load()) == (False, False, None)


async def test_the_simulated_sleeper_answers_and_then_misses_in_silence(clock, speaker):
    engine = Engine(clock, None, Script(1, Plan(check_ins=True)))
    engine.open(None)
    engine.watchers = 1
    await engine.start(requests.Start(), scripted=True)
    await clock.skip(720, 3)
    seen = [check_in.answer for check_in in engine.status().nap.check_ins]
    await engine.close(come_back=False)
    assert (seen[:1], "missed" in seen, speaker.heard) == (["answered"], True, [])


async def test_rolling_onto_the_button_does_not_call_the_question_off(rig, hand, dismissed):
    uid = rig.engine.last_uid
    await hand.wait(20)
    await hand.press(4)
    await rig.engine.store_thread.settle(5)
    await hand.wait(2)
    assert (rig.engine.last_uid, rig.engine.status().up_check_in_s > 0) == (uid, True)


async def test_a_skipped_rating_stays_skipped_after_a_restart(rig, dismissed):
    await rig.ask(requests.Rate())
    await rig.restart(1)
    assert rig.engine.phase == "idle"


async def test_a_snooze_is_told_after_one_that_was_only_a_dismissal(rig, hand, monkeypatch):
    told = []
    monkeypatch.setattr(Commands, "run", lambda self, event, *_: told.append(event))
    await rig.stored(lambda store: store.update_profile(None, Profile(are_you_up_min=1)))
    await rig.start(limit_min=0.1)
    await rig.skip(10)
    await hand.press(2)
    await hand.wait(126)
    await hand.press()
    assert told[-2:] == ["ring", "snooze"]


async def test_a_button_cannot_set_a_closed_engine_ringing(rig, hand):
    await rig.start(limit_min=0.1)
    await rig.skip(10)
    closed = rig.engine
    await closed.close(come_back=True)
    closed.tick()
    assert not closed.alarm._ringing
    rig.open()
