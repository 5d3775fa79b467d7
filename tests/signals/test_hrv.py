import math

import numpy as np
import pytest

from napterm.signals.hrv import clean_beats, rmssd_ms, sdnn_ms
from napterm.signals.lorenz import intervals_from_pulse, lorenz
from napterm.signals.recent import Series


def test_sdnn_and_rmssd():
    assert sdnn_ms([800, 820, 780, 800]) == pytest.approx(math.sqrt(800 / 3))
    assert rmssd_ms([800, 820, 780, 800]) == pytest.approx(math.sqrt(2400 / 3))


@pytest.mark.parametrize("rr_ms", [[], [800], [0, 65535, math.nan]])
def test_too_few_beats_have_no_variability(rr_ms):
    assert (sdnn_ms(rr_ms), rmssd_ms(rr_ms)) == (None, None)


@pytest.mark.parametrize(
    "fault", [[2000], [400, 600], [850, 150], [150, 850], [700, 1240], [0], [65535]]
)
@pytest.mark.parametrize("before", [0, 10, 20])
def test_missed_extra_and_premature_beats_are_dropped(fault, before):
    rr_ms = np.array([1000] * before + fault + [1000] * (20 - before))
    assert set(rr_ms[clean_beats(rr_ms)]) == {1000}
    assert clean_beats(rr_ms).sum() >= 18


def test_rmssd_does_not_step_across_a_dropped_beat():
    assert rmssd_ms([900] * 6 + [2000] + [1000] * 6) == 0


def test_a_real_resting_record_is_kept_whole(corpus):
    rr_ms = np.loadtxt(corpus / "exports" / "rest_rri.txt")
    assert clean_beats(rr_ms).all()
    assert sdnn_ms(rr_ms) == pytest.approx(rr_ms.std(ddof=1), rel=0.01)


def test_the_lorenz_measures():
    # The pairs have a = 950, 1050, 1050 and b = -50, -50, 50.
    found = lorenz([900, 1000, 1100, 1000])
    sigma_x = math.sqrt(2 / 3 * ((200 / 3) ** 2 + 2 * (100 / 3) ** 2))
    sigma_minus_x = math.sqrt(2 / 3 * 3 * 50**2)
    assert found.centre_ms == pytest.approx(3050 / 3)
    assert (found.sigma_x_ms, found.sigma_minus_x_ms) == pytest.approx((sigma_x, sigma_minus_x))
    assert found.area_ms2 == pytest.approx(math.pi / 4 * sigma_x * sigma_minus_x)


def test_a_minute_of_bpm_gives_twelve_pairs_and_a_gap_gives_none():
    time_s = np.arange(200.0)
    pulse = Series(time_s, np.where(time_s < 90, 60.0, 75.0))
    assert intervals_from_pulse(pulse, 60, 120).tolist() == [1000] * 6 + [800] * 7
    assert not len(intervals_from_pulse(pulse, 240, 300))
