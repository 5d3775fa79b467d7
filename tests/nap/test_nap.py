import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from napterm.model import samples
from napterm.model.estimate import Depth, Estimate, SleepState
from napterm.model.naps import AlarmReason, Ending, Outcome, Phase, Plan
from napterm.model.samples import HeartRate
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import RING_S, Nap, replay
from napterm.nap.watch import Watch

PLAN = Plan(nap_s=1200, limit_s=3000)


def asleep(onset_s, depth=Depth.LIGHT):
    return Estimate(SleepState.ASLEEP, 0.9, onset_s, depth=depth)


class Scripted:
    """A detector that holds each estimate from its time on, and raises any that is an error."""

    def __init__(self, estimates=None):
        self.estimates = estimates or {}
        self.seen = {}

    def step(self, now_s, blocks):
        self.seen[now_s] = [time_s for block in blocks for time_s in block.time_s.tolist()]
        past = [estimate for time_s, estimate in self.estimates.items() if time_s <= now_s]
        if past and isinstance(past[-1], Exception):
            raise past[-1]
        return past[-1] if past else Estimate()

    def awake(self, now_s):
        self.estimates = {s: estimate for s, estimate in self.estimates.items() if s > now_s}
        return Estimate()


def outcome(estimates, plan=PLAN, awake_s=()):
    return replay(plan, Sleeper(), [], awake_s, detector=Scripted(estimates)).outcome


def ringing_nap():
    nap = Nap(PLAN, Sleeper(), Scripted())
    nap.advance(3000)
    return nap


@pytest.mark.parametrize(
    ("estimates", "alarm_s", "reason"),
    [
        ({}, 3000, "limit"),
        ({600: asleep(430)}, 1630, "timer"),
        ({2400: asleep(2200)}, 3000, "limit"),
        ({600: asleep(400), 900: asleep(700)}, 1900, "timer"),
        ({600: asleep(400), 900: Estimate()}, 3000, "limit"),
        ({1500: asleep(100)}, 1500, "timer"),
        ({600: asleep(400), 1200: asleep(400, Depth.NEARING_DEEP)}, 1200, "deep_sleep"),
        ({600: asleep(400, Depth.NEARING_DEEP)}, 1000, "deep_sleep"),
    ],
    ids=[
        "no sleep",
        "sleep",
        "late sleep",
        "revised",
        "withdrawn",
        "found after the nap's length",
        "deep",
        "deep before ten minutes",
    ],
)
def test_the_alarm_rings_at_the_earliest_of_its_three_times(estimates, alarm_s, reason):
    result = outcome(estimates)
    assert (result.alarm_s, result.alarm_reason) == (alarm_s, reason)


def test_depth_is_ignored_without_smart_wake():
    plan = Plan(smart_wake=False)
    assert outcome({600: asleep(400, Depth.NEARING_DEEP)}, plan).alarm_reason is AlarmReason.TIMER


def test_detection_keeps_its_first_time_while_onset_is_revised():
    result = outcome({600: asleep(400), 900: asleep(700)})
    assert (result.detected_s, result.onset_s) == (600, 700)


def test_still_awake_restarts_the_countdown():
    result = outcome({600: asleep(400), 1200: asleep(1100)}, awake_s=[700])
    assert (result.alarm_s, result.awake_s) == (2300, (700,))


def test_phases_follow_each_other():
    nap = Nap(PLAN, Sleeper(), Scripted({600: asleep(400)}))
    phases = [nap.phase]
    for change in (
        lambda: nap.advance(600),
        lambda: nap.advance(1600),
        lambda: nap.snooze(1610, 300),
        lambda: nap.advance(1909),
        lambda: nap.advance(1910),
        lambda: nap.end(1920, Ending.DISMISSED),
    ):
        change()
        phases.append(nap.phase)
    assert phases == ["waiting", "sleeping", "ringing", "snoozed", "snoozed", "ringing", "rating"]
    assert (nap.outcome.alarm_s, nap.outcome.snoozes) == (1600, 1)


def test_a_cancelled_nap_asks_for_no_rating():
    nap = Nap(PLAN, Sleeper(), Scripted())
    nap.end(60, Ending.CANCELLED)
    assert nap.phase is Phase.IDLE
    assert nap.next_change_s() is None


def test_an_unanswered_alarm_stops_after_its_full_time():
    nap = ringing_nap()
    nap.advance(3000 + RING_S - 1)
    assert nap.phase is Phase.RINGING
    nap.advance(3000 + RING_S)
    assert nap.outcome.ending is Ending.UNANSWERED


def test_an_alarm_that_is_noticed_late_still_gets_its_full_time():
    nap = Nap(PLAN, Sleeper(), Scripted())
    nap.advance(3000 + 2 * RING_S)
    assert nap.phase is Phase.RINGING
    assert nap.next_change_s() == 3000 + 3 * RING_S


def test_still_awake_does_not_silence_the_alarm():
    nap = ringing_nap()
    nap.awake(3001)
    assert nap.phase is Phase.RINGING


@pytest.mark.parametrize("fault", [ZeroDivisionError(), asleep(math.nan)])
def test_a_countdown_outlives_its_detector(fault):
    result = outcome({600: asleep(400), 900: fault})
    assert (result.alarm_s, result.alarm_reason) == (1600, "timer")
    assert result.warnings[0].startswith("Sleep detection failed")


def test_a_detector_that_cannot_be_made_leaves_the_limit():
    nap = replay(Plan(detector="lost"), Sleeper(), [])
    assert nap.outcome.alarm_s == 3000
    assert "still ring" in nap.watch.estimate.problem


def test_a_resumed_nap_holds_its_onset_until_the_user_proves_awake():
    nap = Nap.resumed(PLAN, Sleeper(), Outcome(detected_s=600, onset_s=400), None)
    nap.adopt(Watch(PLAN, Sleeper(), Scripted()))
    nap.advance(1000)
    assert nap.due() == (1600, AlarmReason.TIMER)
    nap.awake(1001)
    assert nap.due() == (3000, AlarmReason.LIMIT)


@pytest.mark.parametrize(("found_s", "alarm_s"), [(300, 1500), (430, 1630), (1300, 1600)])
def test_a_detector_that_lost_its_samples_cannot_put_off_the_alarm(found_s, alarm_s):
    nap = Nap.resumed(PLAN, Sleeper(), Outcome(detected_s=600, onset_s=400), None)
    nap.adopt(Watch(PLAN, Sleeper(), Scripted({1400: asleep(found_s)})))
    nap.advance(3000)
    assert nap.outcome.alarm_s == alarm_s


@given(st.lists(st.floats(0, 100), max_size=8))
def test_a_step_sees_the_same_samples_however_they_arrive(cuts):
    rest = HeartRate(np.arange(101.0), np.full(101, 60.0))
    detector = Scripted()
    nap = Nap(PLAN, Sleeper(), detector)
    for cut_s in [*sorted(cuts), 100]:
        part, rest = samples.split(rest, cut_s)
        nap.feed(part)
        nap.advance(cut_s)
    assert detector.seen[15] == list(range(16))
    assert all(detector.seen[s] == list(range(s - 14, s + 1)) for s in range(30, 100, 15))


def test_samples_that_missed_their_step_are_not_taken():
    nap = Nap(PLAN, Sleeper(), Scripted())
    nap.advance(30)
    taken = nap.feed(HeartRate(np.array([29.0, 30, 31]), np.full(3, 60.0)))
    assert taken.time_s.tolist() == [31]
