import math

import numpy as np
import pytest

from napterm.detection.lorenz_rule import LorenzRule, has_settled, near_plateau
from napterm.model import samples
from napterm.model.estimate import Estimate
from napterm.model.naps import AlarmReason, Plan
from napterm.nap.nap import replay
from napterm.signals.lorenz import Lorenz, lorenz
from tests.bodies import beats, contact, pulse, sleeper


def fired_s(blocks, onset_at, until_s=1500):
    rule = LorenzRule()
    for now_s in range(15, until_s + 1, 15):
        due, blocks = samples.take(blocks, now_s)
        if rule.step(now_s, samples.merged(due), Estimate(onset_s=onset_at(now_s))):
            return now_s
    return None


def curve(k, c, count=10):
    return [k * math.atan(i) + c for i in range(1, count + 1)]


@pytest.mark.parametrize(("off", "near"), [(0.979, 0), (0.981, 1), (1.019, 1), (1.021, 0)])
def test_the_newest_centre_is_within_2_percent_of_a_plateau_fitted_without_it(off, near):
    centres = [*curve(200, 700), (200 * math.pi / 2 + 700) * off]
    assert has_settled([Lorenz(c, 0, 0, 3.0**i) for i, c in enumerate(centres)]) == near


@pytest.mark.parametrize(("spread", "near"), [(0.91, 0), (0.93, 1), (1.07, 1), (1.09, 0)])
def test_or_the_spread_of_five_areas_is_within_8_percent_of_its_own(spread, near):
    areas = [0.0, 100, 200, 300, 400] * 2
    # The last five areas are 100, 200, 300, 400 and x, whose variance is 10000 + 0.16 (x - 250)^2.
    areas.append(250 + math.sqrt((20_000 * spread**2 - 10_000) / 0.16))
    assert has_settled([Lorenz(500 * 1.1**i, 0, 0, s) for i, s in enumerate(areas)]) == near


def test_missing_minutes_keep_their_place():
    series = [*curve(600, 100), 600 * math.pi / 2 + 100]
    series[1:4] = None, None, None
    assert near_plateau(series, 1e-9)
    assert not near_plateau([*series, None], 0.02)


def test_on_a_flat_heart_rate_it_nearly_always_fires_by_minute_15():
    rng = np.random.default_rng(0)
    runs = [[lorenz(60_000 / rng.normal(65, 5, 13)) for _ in range(15)] for _ in range(100)]
    assert sum(any(has_settled(run[:n]) for n in range(11, 16)) for run in runs) >= 94


@pytest.mark.parametrize("heart", [pulse((1500, 60), every_s=5), beats((1500, 1000, 30))])
def test_minutes_count_from_onset(heart):
    assert fired_s([heart], lambda now_s: 300 if now_s > 400 else None) == 300 + 11 * 60


def test_it_follows_an_onset_that_is_revised_or_withdrawn():
    flat = [pulse((1500, 60))]
    assert fired_s(flat, lambda now_s: 120 if now_s < 700 else 600) == 600 + 11 * 60
    assert fired_s(flat, lambda now_s: 600 if now_s < 900 else 120) == 900
    assert fired_s(flat, lambda now_s: 120 if now_s < 700 else None) is None


@pytest.mark.parametrize(
    "blocks", [[], [pulse((600, 60))], [pulse((1500, 0))], [pulse((1500, 60)), contact((300, 0))]]
)
def test_it_never_fires_without_signal(blocks):
    assert fired_s(blocks, lambda now_s: 0) is None


def test_it_wakes_a_nap():
    plan = Plan(nap_s=1800, detector="classic", wake_rule="lorenz")
    outcome = replay(plan, sleeper(resting_bpm=70), [pulse((270, 70), (1500, 60))]).outcome
    assert (outcome.onset_s, outcome.alarm_s) == (300, 960)
    assert outcome.alarm_reason is AlarmReason.DEEP_SLEEP
