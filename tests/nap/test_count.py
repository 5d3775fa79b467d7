"""The sleep that a detector counts: the countdown, the wake window and a resumed nap."""

from dataclasses import replace

import pytest

from napterm.model.estimate import Estimate
from napterm.model.naps import Plan
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import Nap, replay
from napterm.nap.watch import Watch
from tests.nap.test_nap import PLAN, Scripted, asleep, outcome

LONG = Plan(nap_s=5400, limit_s=7200, smart_wake=False, wake_window_s=1200)


def counting(from_s, slept_s, onset_s=300, **more):
    """A script in which the count is `slept_s` at `from_s`, and then runs on unless paused."""
    base = Estimate() if onset_s is None else asleep(onset_s)
    rate = 0 if more.get("paused") else 1
    return {
        time_s: replace(base, slept_s=slept_s + rate * (time_s - from_s), **more)
        for time_s in range(from_s, 7201, 15)
    }


ASLEEP = counting(600, 300)
AWAKE_AGAIN = ASLEEP | counting(900, 600, paused=True)
BROKEN_SLEEP = AWAKE_AGAIN | counting(1200, 600)
GUESS = counting(600, 0, None, guessing=True)


@pytest.mark.parametrize(
    ("script", "alarm_s", "reason", "slept_s"),
    [
        pytest.param(ASLEEP, 1500, "timer", 1200, id="unbroken"),
        pytest.param(BROKEN_SLEEP, 1800, "timer", 1200, id="paused"),
        pytest.param(ASLEEP | counting(900, 360), 1740, "timer", 1200, id="revised down"),
        pytest.param(AWAKE_AGAIN | counting(1200, 900), 1500, "timer", 1200, id="revised up"),
        pytest.param(ASLEEP | counting(1305, 1260), 1305, "timer", 1260, id="revised past the end"),
        pytest.param(GUESS, 1800, "timer", 1200, id="guessed"),
        pytest.param(counting(600, 0, None), 1800, "timer", 1200, id="unannounced"),
        pytest.param(counting(600, 90, None, paused=True), 3000, "limit", 90, id="a little"),
        pytest.param(ASLEEP | {900: OSError()}, 1500, "timer", 1200, id="dead detector"),
        pytest.param(AWAKE_AGAIN | {1215: OSError()}, 1800, "timer", 1200, id="dead in a pause"),
    ],
)
def test_the_timer_rings_once_the_count_is_full(script, alarm_s, reason, slept_s):
    result = outcome(script)
    assert (result.alarm_s, result.alarm_reason, result.slept_s) == (alarm_s, reason, slept_s)


def test_a_pause_keeps_the_onset_and_the_limit():
    result = outcome(AWAKE_AGAIN)
    assert (result.onset_s, result.alarm_s, result.alarm_reason) == (300, 3000, "limit")
    assert result.slept_s == pytest.approx(600, abs=15)


def test_a_guess_announces_no_sleep():
    nap = replay(PLAN, Sleeper(), [], until_s=1500, detector=Scripted(GUESS))
    assert (nap.phase, nap.outcome.detected_s, nap.outcome.guessed) == ("waiting", None, True)


def test_the_chances_are_revised_with_hindsight():
    script = {60: Estimate(chances=(0.1, 0.4)), 90: Estimate(chances=(0.8, 0.9))}
    nap = replay(PLAN, Sleeper(), [], until_s=90, detector=Scripted(script))
    assert nap.watch.chances() == [0.1, 0.8, 0.9]


@pytest.mark.parametrize(
    ("plan", "script", "alarm_s", "reason"),
    [
        pytest.param(LONG, counting(600, 300, deep=0.0), 5355, "light_sleep", id="light"),
        pytest.param(
            LONG,
            counting(600, 300, deep=0.9) | counting(5550, 5250, deep=0.01),
            5550,
            "light_sleep",
            id="light later",
        ),
        pytest.param(LONG, counting(600, 300, deep=0.9), 5700, "timer", id="deep"),
        pytest.param(LONG, ASLEEP, 5700, "timer", id="depth unknown"),
        pytest.param(LONG, counting(600, 300, None, deep=0.0), 6000, "timer", id="unannounced"),
        pytest.param(
            replace(LONG, wake_window_s=0), counting(600, 300, deep=0.0), 5700, "timer", id="off"
        ),
    ],
)
def test_the_wake_window_rings_at_a_light_moment_near_its_end(plan, script, alarm_s, reason):
    result = outcome(script, plan)
    assert (result.alarm_s, result.alarm_reason) == (alarm_s, reason)


def resumed(script, saved_s):
    saved = replay(PLAN, Sleeper(), [], until_s=saved_s, detector=Scripted(script)).outcome
    return Nap.resumed(PLAN, Sleeper(), saved, None, saved_s)


@pytest.mark.parametrize("saved_s", [700, 1000, 1300])
def test_a_nap_resumed_with_its_samples_rings_as_if_nothing_had_happened(saved_s):
    nap = resumed(BROKEN_SLEEP, saved_s)
    nap.advance(saved_s + 40)
    again = replay(PLAN, Sleeper(), [], until_s=saved_s + 40, detector=Scripted(BROKEN_SLEEP))
    nap.adopt(again.watch)
    nap.advance(3000)
    assert (nap.outcome.alarm_s, nap.outcome.slept_s) == (1800, 1200)


@pytest.mark.parametrize(("script", "guessed"), [(BROKEN_SLEEP, False), (GUESS, True)])
@pytest.mark.parametrize("afresh", [{}, counting(1500, 60, 1440)], ids=["blind", "starts over"])
def test_a_nap_resumed_without_its_samples_keeps_its_count(script, guessed, afresh):
    nap = resumed(script, 1300)
    nap.adopt(Watch(PLAN, Sleeper(), Scripted(afresh)))
    nap.advance(3000)
    assert (nap.outcome.alarm_s, nap.outcome.slept_s) == (1800, 1200)
    assert nap.outcome.guessed == guessed
