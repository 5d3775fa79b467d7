from dataclasses import replace

import numpy as np
import pytest

from napterm.detection.classic_settings import classic_settings
from napterm.model.estimate import SleepState
from napterm.model.sleeper import ClassicTuning, Profile, Sleeper
from tests.bodies import BACK, beats, contact, detected_s, motion, pulse, sleeper, watch

RESTS_AT_70 = sleeper(resting_bpm=70)


def classic(*blocks, until_s=600, who=RESTS_AT_70, awake_s=None):
    return watch("classic", blocks, until_s, who, awake_s)


def values(who):
    settings = classic_settings(who)
    return settings.threshold_percent, settings.confirmation_s, settings.still_percent


@pytest.mark.parametrize(
    ("ages", "default", "low", "high"),
    [
        ((10, 17), (87.5, 120, 80), (85, 90, 75), (90, 180, 85)),
        ((None, 18, 59), (90, 180, 85), (88, 120, 80), (92, 240, 90)),
        ((60, 99), (93.5, 240, 90), (92, 180, 85), (95, 300, 95)),
    ],
)
def test_age_groups_and_their_bounds(ages, default, low, high):
    for age in ages:
        who = sleeper(age=age)
        assert values(who) == default
        assert values(replace(who, classic=ClassicTuning(-99, -999, -99))) == low
        assert values(replace(who, classic=ClassicTuning(99, 999, 99))) == high


def test_manual_offsets_come_on_top_of_the_bounds():
    learned = ClassicTuning(99, 0, 99)
    assert values(Sleeper(Profile(sensitivity=5, still_offset=4), classic=learned)) == (97, 180, 94)
    assert values(sleeper(sensitivity=-9, still_offset=-10)) == (85, 180, 75)


def test_fragmented_and_strict_modes():
    assert values(sleeper(fragmented=True)) == pytest.approx((90 * 1.03, 135, 85))
    assert values(sleeper(strict=True)) == (90, 225, 85)
    assert values(sleeper(strict=True, fragmented=True))[1] == 180 * 0.75 * 1.25


@pytest.mark.parametrize(
    ("profile", "threshold_bpm"),
    [
        ({"athlete": True, "resting_bpm": 44}, 39),
        ({"athlete": True, "resting_bpm": 44, "athlete_drop_bpm": 1}, 41),
        ({"athlete": True, "resting_bpm": 44, "athlete_drop_bpm": 20}, 36),
        ({"athlete": True, "resting_bpm": 45}, 40.5),
        ({"resting_bpm": 40}, 36),
    ],
)
def test_athletes_under_45_need_a_fixed_drop(profile, threshold_bpm):
    estimates = classic(pulse((300, threshold_bpm)), until_s=300, who=sleeper(**profile))
    assert estimates[15].threshold_bpm == threshold_bpm
    assert detected_s(estimates) == 210


def test_the_states_follow_in_order_and_onset_is_backdated():
    estimates = classic(pulse((300, 70), (300, 63)))
    states = {s: estimates[s].state for s in (315, 330, 345, 510, 525)}
    assert states == {
        315: SleepState.MONITORING,
        330: SleepState.POSSIBLE,
        345: SleepState.CONFIRMING,
        510: SleepState.CONFIRMING,
        525: SleepState.ASLEEP,
    }
    assert (estimates[510].onset_s, estimates[525].onset_s) == (None, 330)


def test_a_pulse_just_over_the_threshold_is_not_sleep():
    assert detected_s(classic(pulse((600, 63.1)))) is None


def test_a_failure_starts_over_and_asleep_is_final():
    estimates = classic(pulse((150, 62), (15, 70), (255, 62), (180, 90)))
    assert estimates[165].state is SleepState.MONITORING
    assert estimates[600].onset_s == 195


def test_still_awake_starts_the_confirmation_over():
    estimates = classic(pulse((600, 60)), awake_s=300)
    assert [estimates[s].onset_s for s in (285, 300, 495, 510)] == [15, None, None, 315]


def test_impossible_values_and_lone_spikes_are_dropped():
    spiky = pulse((300, 62), every_s=5)
    spiky.bpm[[5, 8, 20, 26, 32, 33]] = 150, 255, np.nan, 120, 0, 0
    assert detected_s(classic(spiky)) == 210
    dips = pulse((600, 66), every_s=5)
    dips.bpm[::3] = 30
    assert {e.state for e in classic(dips).values()} == {SleepState.MONITORING}


@pytest.mark.parametrize(
    ("blocks", "cure"),
    [
        ([], "connect it"),
        ([pulse((60, 70), (540, 0))], "connect it"),
        ([pulse((190, 60))], "connect it"),
        ([beats((190, 1000, 20))], "connect it"),
        ([pulse((600, 55)), contact((100, 0))], "off the skin"),
        ([pulse((120, 60)), pulse((120, 60), start_s=160)], "connect it"),
    ],
    ids=["nothing", "zeros", "lost", "lost beats", "off the skin", "gap"],
)
def test_missing_signal_is_no_sleep(blocks, cure):
    estimates = classic(*blocks)
    assert detected_s(estimates) is None
    assert cure in estimates[600].problem


def test_detection_resumes_when_contact_returns():
    estimates = classic(pulse((600, 60)), contact((0, 0), (100, 1)))
    assert (estimates[600].onset_s, estimates[105].problem) == (105, None)


@pytest.mark.parametrize("heart", [beats((600, 1000, 30)), pulse((600, 60), every_s=60)])
def test_beats_alone_or_a_slow_watch_are_enough(heart):
    assert classic(heart)[600].state is SleepState.ASLEEP


def test_two_devices_must_agree_and_one_can_take_over():
    low = pulse((600, 60), source="a")
    assert detected_s(classic(low, pulse((600, 70), source="b"))) is None
    assert (
        classic(low, pulse((100, 60), source="b"), contact((50, 0), source="b"))[600].onset_s == 15
    )


@pytest.mark.parametrize("gravity", [BACK, (0.6, -0.6, 0.62)])
def test_gravity_and_a_sensors_offset_are_not_movement(gravity):
    assert detected_s(classic(pulse((600, 60)), motion((600, gravity, 0.003), rate_hz=25))) == 210


@pytest.mark.parametrize(("jolt_g", "each", "found"), [(0.031, 5, 0), (0.029, 5, 1), (0.5, 10, 1)])
def test_the_still_share_counts_samples_under_30_milli_g(jolt_g, each, found):
    jolts = motion((600, BACK, 0), rate_hz=10)
    jolts.xyz_g[::each, 0] += jolt_g
    assert (detected_s(classic(pulse((600, 60)), jolts)) is not None) == found


def test_waived_motion_is_said():
    estimates = classic(pulse((600, 70)), motion((100, BACK, 0)))
    assert "still 100% of the time, needs 85%" in estimates[90].evidence
    assert "no accelerometer: stillness is waived" in estimates[150].evidence


def test_confidence_weighs_heart_stillness_and_confirmation():
    jolts = motion((600, BACK, 0), rate_hz=10)
    jolts.xyz_g[::10, 0] += 0.5
    assert classic(pulse((600, 66.5)), jolts)[60].confidence == pytest.approx(0.5 * 0.5 + 0.3 * 0.9)
    assert classic(pulse((600, 60)), jolts)[120].confidence == pytest.approx(0.5 + 0.27 + 0.2 * 0.5)
    assert classic(pulse((600, 70)))[60].confidence == 0


@pytest.mark.parametrize(
    ("who", "start_s", "phrase"),
    [
        (Sleeper(Profile(resting_bpm=66), 72), 0, "resting 66 bpm, from your own figure"),
        (Sleeper(week_resting_bpm=72), 0, "resting 72 bpm, from your last 7 days"),
        (Sleeper(), 0, "resting 80 bpm, from this nap's first 2 minutes"),
        (Sleeper(), 130, "resting 60 bpm, from a default for your age"),
    ],
)
def test_the_resting_rate_falls_back_and_says_to_what(who, start_s, phrase):
    heart = pulse((30, 84), (90, 80), (200, 76), start_s=start_s)
    assert phrase in classic(heart, until_s=300, who=who)[300].evidence


def test_nothing_is_decided_while_the_resting_rate_is_measured():
    estimates = classic(pulse((600, 45)), who=sleeper(age=12, fragmented=True))
    assert {e.state for e in estimates.values()} == {SleepState.MONITORING}
    assert "measuring your resting heart rate: 1:00 to go" in estimates[60].evidence
