"""Neither a cool-down nor a busy day is sleep, or a baseline."""

import numpy as np
import pytest

from napterm.model.naps import Outcome, Vitals
from napterm.model.samples import Beats, HeartRate
from napterm.model.sleeper import Profile, Sleeper
from napterm.nap.vitals import measure
from tests.bodies import BACK, beats, detected_s, motion, pulse, sleeper, watch


def heart(bpm_at, until_s, seed=0):
    """Beats whose variability returns as the minutes pass, and an armband's pulse from them."""
    rng = np.random.default_rng(seed)
    time_s = [0.0]
    while (now_s := time_s[-1]) < until_s:
        time_s.append(now_s + 60 / bpm_at(now_s) + rng.normal(0, 0.002 + 0.02 * now_s / until_s))
    strap = Beats(np.array(time_s[1:]), np.diff(time_s) * 1000)
    slots_s = np.arange(5.0, until_s, 5)
    counted = np.interp(np.append(0, slots_s), time_s, np.arange(len(time_s)))
    return strap, HeartRate(slots_s, np.round(np.diff(counted) * 12))


def cooling(start_bpm, floor_bpm, tau_s):
    return lambda s: floor_bpm + (start_bpm - floor_bpm) * np.exp(-s / tau_s)


def wandering(s):
    return 115 + 15 * np.cos(s / 200)


@pytest.mark.parametrize(
    "bpm_at",
    [
        cooling(170, 95, 200),
        cooling(150, 65, 90),
        cooling(105, 70, 700),
        cooling(92, 62, 150),
        wandering,
    ],
    ids=["hard", "quick", "slow", "stairs", "busy day"],
)
def test_it_is_no_sleep_and_no_baseline(bpm_at):
    strap, armband = heart(bpm_at, 1500)
    assert detected_s(watch("classic", [armband], 1500)) is None
    for name in ("classic", "hrv"):
        assert detected_s(watch(name, [strap], 1500)) is None
    assert detected_s(watch("hrv", [strap], 1500, Sleeper(week_sdnn_ms=30))) is None
    assert measure([strap], Outcome()) == measure([armband], Outcome()) == Vitals()


@pytest.mark.parametrize("who", [sleeper(resting_bpm=125), Sleeper(Profile(), 140)])
def test_no_resting_rate_makes_110_sleep(who):
    estimates = watch("classic", [pulse((600, 110))], 600, who)
    assert detected_s(estimates) is None
    assert estimates[600].evidence[0] == "heart rate 110 bpm, too fast for rest"
    assert estimates[600].problem is None


def test_classic_measures_rest_after_the_cool_down_and_then_finds_sleep():
    estimates = watch("classic", [pulse((120, 90), (780, 70), (300, 62))], 1200)
    assert estimates[300].evidence[0] == "heart rate 70 bpm, not yet level after being raised"
    assert "resting 70 bpm, from when your pulse had settled" in estimates[900].evidence
    assert estimates[1200].onset_s == 930


def test_hrv_finds_sleep_after_a_cool_down():
    estimates = watch("hrv", [beats((120, 500, 5), (780, 900, 20), (400, 900, 60))], 1290)
    assert "baseline SDNN 40 ms, from a default after exertion" in estimates[900].evidence
    assert estimates[1290].onset_s > 900


def test_later_exertion_leaves_a_true_resting_rate_alone():
    estimates = watch("classic", [pulse((300, 70), (120, 110), (300, 62))], 720)
    assert "resting 70 bpm, from this nap's first 2 minutes" in estimates[720].evidence
    assert estimates[720].onset_s == 450


def test_lying_still_with_a_fast_pulse_is_not_sleep():
    estimates = watch("stillness", [motion((1200, BACK, 0)), pulse((700, 110), (500, 70))], 1200)
    assert estimates[690].evidence[0] == "heart rate 110 bpm, too fast for rest"
    assert estimates[1200].onset_s > 700


@pytest.mark.parametrize(("name", "first"), [("classic", "still "), ("hrv", "mean movement ")])
def test_the_condition_that_fails_is_named_first(name, first):
    blocks = [beats((330, 1000, 60)), motion((330, BACK, 0.1), rate_hz=5)]
    estimates = watch(name, blocks, 330, Sleeper(Profile(resting_bpm=70), week_sdnn_ms=40))
    assert estimates[330].evidence[0].startswith(first)
