"""Simulated users rate real naps, and each nap runs with what the earlier ones taught."""

from dataclasses import replace

import numpy as np
import pytest

from napterm.detection.learning import learn
from napterm.model.naps import NapRecord, Plan, Rating, Verdict
from napterm.model.samples import HeartRate
from napterm.model.sleeper import Profile
from napterm.nap.nap import replay
from napterm.nap.vitals import measure
from tests.detection.fusion.sleepers import pulse

DAY_S = 86_400


def heart(detector, day):
    """The same course every day, with fresh noise."""
    if detector == "fusion":
        return [pulse(900, seed=day)]
    time_s = np.arange(5.0, 3600, 5)
    bpm = np.interp(time_s / 60, (0, 3, 5, 45), (70, 70, 66, 58))
    return [HeartRate(time_s, bpm + np.random.default_rng(day).normal(0, 0.3, len(bpm)))]


def take_nap(detector, naps):
    day = len(naps)
    plan = Plan(nap_s=900, limit_s=3600, detector=detector, smart_wake=False)
    sleeper = learn(Profile(), naps, [], day * DAY_S)
    blocks = heart(detector, day)
    outcome = replay(plan, sleeper, blocks).outcome
    return NapRecord(
        str(day), day * DAY_S, 0, plan, sleeper, outcome, vitals=measure(blocks, outcome)
    )


def verdict_alone(found_s, true_s):
    if abs(found_s - true_s) <= 120:
        return Rating(Verdict.ACCURATE)
    return Rating(Verdict.TOO_EARLY if found_s < true_s else Verdict.MISSED)


def stated_onset(found_s, true_s):
    return Rating(onset_s=round(true_s / 60) * 60)


@pytest.mark.parametrize("detector", ["classic", "fusion"])
@pytest.mark.parametrize("early_s", [480, -480])
@pytest.mark.parametrize("rate", [verdict_alone, stated_onset])
def test_a_consistent_error_is_halved_within_five_ratings(detector, early_s, rate):
    naps = []
    nap = take_nap(detector, naps)
    true_s = nap.outcome.onset_s + early_s
    for _ in range(5):
        naps.append(replace(nap, rating=rate(nap.outcome.onset_s, true_s)))
        nap = take_nap(detector, naps)
    assert abs(nap.outcome.onset_s - true_s) <= abs(early_s) / 2
