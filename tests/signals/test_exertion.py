import numpy as np
import pytest

from napterm.signals.exertion import not_at_rest
from napterm.signals.recent import Series
from tests.bodies import pulse


def raised_s(*spans, every_s=1.0):
    readings = pulse(*spans, every_s=every_s)
    return readings.time_s[not_at_rest(Series(readings.time_s, readings.bpm))]


@pytest.mark.parametrize(
    "spans",
    [
        [(0, 70)],
        [(1, 70)],
        [(900, 94)],
        [(120, 75), (600, 60)],
        [(400, 85), (600, 70)],
        [(300, 60), (20, 120), (300, 60)],
    ],
    ids=["nothing", "one reading", "brisk", "lying down", "falling asleep", "turning over"],
)
def test_an_ordinary_pulse_is_at_rest(spans):
    assert not len(raised_s(*spans))


@pytest.mark.parametrize("every_s", [1, 5, 60])
def test_a_fast_pulse_is_never_at_rest(every_s):
    assert len(raised_s((1800, 110), every_s=every_s)) == 1800 / every_s


def test_exertion_lasts_until_the_pulse_has_been_level_for_five_minutes():
    found = raised_s((600, 70), (120, 120), (900, 70))
    assert (found[0], found[-1]) == pytest.approx((630, 750 + 300), abs=2)


def test_a_steep_fall_shows_afterwards_that_the_start_was_not_rest():
    assert not len(raised_s((60, 88)))
    assert raised_s((60, 88), (120, 70))[0] == 1


@pytest.mark.parametrize("tau_s", [60, 300, 900, 1800])
def test_a_cool_down_ends_close_to_its_floor(tau_s):
    time_s = np.arange(5.0, 7200, 5)
    bpm = 65 + 70 * np.exp(-time_s / tau_s)
    assert 65 <= bpm[~not_at_rest(Series(time_s, bpm))].max() < 65 / 0.9
