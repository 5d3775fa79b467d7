import pytest

from napterm.model import samples
from napterm.model.naps import Outcome, Vitals
from napterm.nap.vitals import measure
from tests.bodies import BACK, beats, contact, motion, pulse

SLEPT = Outcome(onset_s=600, alarm_s=1200, ended_s=1800)


def test_awake_is_the_start_and_asleep_runs_from_onset_to_the_alarm():
    blocks = [
        *samples.split(pulse((120, 72), (480, 68), (600, 60), (900, 90)), 700),
        motion((600, BACK, 0.2), (600, BACK, 0), (600, BACK, 0.2), rate_hz=5),
    ]
    assert measure(blocks, SLEPT) == Vitals(72, 60, None, pytest.approx(1, abs=0.01))


def test_beats_alone_give_rates_and_sdnn():
    vitals = measure([beats((600, 800, 30), (600, 1000, 0))], SLEPT)
    assert (vitals.awake_bpm, vitals.sleeping_bpm) == pytest.approx((75, 60), rel=0.04)
    assert vitals.awake_sdnn_ms == pytest.approx(30, abs=0.1)


def test_what_was_not_measured_is_none():
    assert measure([], Outcome()) == Vitals()
    assert measure([pulse((1200, 0))], SLEPT) == Vitals()
    assert measure([pulse((1200, 70))], Outcome(alarm_s=1200)) == Vitals(awake_bpm=70)
    assert measure([pulse((1200, 70)), contact((0, 0), (500, 1))], SLEPT) == Vitals(sleeping_bpm=70)


def test_sleep_is_never_taken_for_an_awake_baseline():
    asleep_at_once = Outcome(onset_s=0, alarm_s=1200)
    vitals = measure([beats((1200, 1000, 40))], asleep_at_once)
    assert (vitals.awake_bpm, vitals.awake_sdnn_ms) == (None, None)
