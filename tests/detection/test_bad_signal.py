"""A sensor that works while its wearer is awake, and then fails in a way that resembles sleep."""

import numpy as np
import pytest

from napterm.model.samples import Beats, HeartRate
from napterm.model.sleeper import Profile, Sleeper
from tests.bodies import detected_s, watch

KNOWN = Sleeper(Profile(resting_bpm=70), week_sdnn_ms=40)
COUNT = 700
EACH = np.arange(COUNT)


def random():
    return np.random.default_rng(1)


def pulse_then(later_bpm):
    bpm = np.append(random().normal(70, 2, 200), np.resize(later_bpm, COUNT)).round()
    return [HeartRate(np.arange(1.0, len(bpm) + 1), bpm)]


def beats_then(later_ms):
    rr_ms = np.append(random().normal(850, 30, 400), np.resize(later_ms, COUNT))
    return [Beats(rr_ms.cumsum() / 1000, rr_ms)]


def usual_ms():
    return np.random.default_rng(2).normal(850, 30, COUNT)


@pytest.mark.parametrize(
    ("later_bpm", "cause"),
    [
        (55, "only repeats one value"),
        ([34, 35, 36], "half your resting rate"),
        ([50] + [0] * 13, "none is coming in"),
        (random().uniform(30, 90, COUNT), None),
    ],
    ids=["frozen", "every other beat", "mostly zeros", "noise"],
)
def test_classic_finds_no_sleep_in_a_failed_sensor(later_bpm, cause):
    estimates = watch("classic", pulse_then(later_bpm), 900, KNOWN)
    assert detected_s(estimates) is None
    assert cause is None or cause in estimates[900].problem


def test_classic_goes_on_once_a_frozen_sensor_thaws():
    estimates = watch("classic", pulse_then([55] * 400 + [55, 56, 54] * 100), 900, KNOWN)
    assert estimates[900].onset_s == 615


@pytest.mark.parametrize("who", [KNOWN, Sleeper()], ids=["known", "new"])
@pytest.mark.parametrize(
    "later_ms",
    [
        1000,
        random().uniform(300, 2000, COUNT),
        random().uniform(600, 1100, COUNT),
        usual_ms() * np.resize([0.8, 1.2] + [1] * 10, COUNT),
        usual_ms() * np.resize([0.7, 1.3], COUNT),
        usual_ms() * np.where(EACH < 10, 2, 1),
    ],
    ids=["frozen", "noise", "mild noise", "premature beats", "bigeminy", "a run of missed beats"],
)
def test_hrv_finds_no_sleep_in_faulty_beats(later_ms, who):
    assert detected_s(watch("hrv", beats_then(later_ms), 900, who)) is None


def test_hrv_does_find_a_deeper_swing_with_the_breath():
    breathing_ms = usual_ms() + 50 + 90 * np.sin(EACH * 1.3)
    assert detected_s(watch("hrv", beats_then(breathing_ms), 900, KNOWN)) is not None
