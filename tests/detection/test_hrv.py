import pytest

from napterm.detection.hrv import threshold_ms
from napterm.model.estimate import SleepState
from napterm.model.sleeper import Sleeper
from tests.bodies import BACK, beats, contact, detected_s, motion, pulse, watch

USUALLY_40_MS = Sleeper(week_sdnn_ms=40)


def hrv(*blocks, until_s=600, who=USUALLY_40_MS, awake_s=None):
    return watch("hrv", blocks, until_s, who, awake_s)


@pytest.mark.parametrize(
    ("baseline_ms", "needed_ms"), [(20, 25), (40, 50), (60, 70.5), (80, 88), (100, 110)]
)
def test_the_rise_required(baseline_ms, needed_ms):
    assert threshold_ms(baseline_ms) == pytest.approx(needed_ms)


def test_five_minutes_at_the_threshold_are_sleep():
    estimates = hrv(beats((600, 1000, 50.1)))
    assert detected_s(estimates) == 300
    assert estimates[600].onset_s == 150
    assert estimates[300].evidence == (
        "SDNN 50.2 ms, needs 50.0",
        "no accelerometer: stillness is waived",
        "baseline SDNN 40 ms, from your last 7 days",
        "RMSSD 100 ms",
    )
    assert hrv(beats((600, 1000, 49.5)))[600].state is SleepState.POSSIBLE


def test_without_a_week_the_naps_first_minutes_are_the_baseline():
    estimates = hrv(beats((400, 1000, 40), (400, 1000, 60)), until_s=800, who=Sleeper())
    assert "baseline SDNN 40 ms, from this nap's first 5 minutes" in estimates[300].evidence
    assert detected_s(estimates) == 540


def test_movement_in_those_five_minutes_holds_it_back():
    stirring = motion((300, BACK, 0.1), (300, BACK, 0.002), rate_hz=5)
    assert 550 < detected_s(hrv(beats((600, 1000, 60)), stirring)) <= 600


def test_missed_and_extra_beats_are_no_variability():
    faulty = beats((600, 1000, 20))
    faulty.rr_ms[10::50] = 2000
    faulty.rr_ms[30::50], faulty.rr_ms[31::50] = 200, 800
    estimates = hrv(faulty)
    assert estimates[600].evidence[0] == "SDNN 20.0 ms, needs 50.0"


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ([pulse((600, 60))], "cannot run on bpm alone"),
        ([], "none are coming in"),
        ([beats((280, 1000, 90))], "none are coming in"),
        ([beats((600, 1000, 90)), contact((200, 0))], "off the skin"),
    ],
)
def test_it_says_why_it_cannot_run(blocks, cause):
    estimates = hrv(*blocks)
    assert detected_s(estimates) is None
    assert cause in estimates[600].problem


def test_a_window_that_is_mostly_gap_decides_nothing():
    assert detected_s(hrv(beats((60, 1000, 90)), beats((150, 1000, 90), start_s=450))) is None


def test_two_straps_are_not_mixed():
    straps = beats((600, 900, 20), source="a"), beats((600, 1100, 20), source="b")
    assert hrv(*straps)[600].evidence[0] == "SDNN 20.0 ms, needs 50.0"


def test_still_awake_needs_five_new_minutes():
    estimates = hrv(beats((700, 1000, 60)), until_s=700, awake_s=330)
    assert [estimates[s].onset_s for s in (315, 330, 615, 630)] == [150, None, None, 480]
