"""The rate of breathing, where a minute of beat intervals or of acceleration shows it clearly."""

from collections.abc import Iterable

import numpy as np

from napterm.model.samples import Floats
from napterm.signals.grids import BEAT_HZ, beat_grid, normal_beats
from napterm.signals.recent import Series

WINDOW_S = 60
_SLOWEST_HZ, _FASTEST_HZ = 9 / 60, 27 / 60
# Slower swings are searched too, so that their overtones are not taken for breaths.
_SEARCHED_HZ = 0.07, 0.55
_PEAK_HZ = 0.03
_LEAST_PEAK_SHARE = 0.55
_LEAST_SEEN = 0.85
_FEWEST_BEATS_A_BREATH = 2.3
_MOTION_HZ = 4
_MOST_SWAY_G = 0.05
_AGREEMENT_PER_MIN = 2.0
_BINS = 1024


def breaths_per_min(
    beats: Iterable[Series], motions: Iterable[Series], end_s: float
) -> float | None:
    """Over the minute up to `end_s`. None if no sensor shows it, or if two disagree."""
    found = [*(_from_beats(b, end_s) for b in beats), *(_from_motion(m, end_s) for m in motions)]
    rates = [60 * hertz for hertz in found if hertz]
    if not rates or max(rates) - min(rates) > _AGREEMENT_PER_MIN:
        return None
    return sum(rates) / len(rates)


def _from_beats(beats: Series, end_s: float) -> float | None:
    """The heart quickens with each breath in. Taking steps plays down its slower swings."""
    normal = normal_beats(beats)
    steps = np.diff(beat_grid(normal, end_s - np.arange(WINDOW_S * BEAT_HZ)[::-1] / BEAT_HZ))
    if np.isfinite(steps).mean() < _LEAST_SEEN:
        return None
    hertz = _clear_peak(np.nan_to_num(steps)[:, None], BEAT_HZ)
    beat_hz = 1000 / normal.values.mean()
    return hertz if hertz and hertz * _FEWEST_BEATS_A_BREATH <= beat_hz else None


def _from_motion(motion: Series, end_s: float) -> float | None:
    """Each breath tilts the sensor a little."""
    count = WINDOW_S * _MOTION_HZ
    index = ((motion.time_s - end_s + WINDOW_S) * _MOTION_HZ).astype(int).clip(0, count - 1)
    counts = np.bincount(index, minlength=count)
    if (seen := counts > 0).mean() < _LEAST_SEEN:
        return None
    sums = np.column_stack([np.bincount(index, axis, count) for axis in motion.values.T])
    sway_g = (sums / np.maximum(counts, 1)[:, None] - motion.values.mean(axis=0)) * seen[:, None]
    return _clear_peak(sway_g, _MOTION_HZ) if sway_g.std(axis=0).max() < _MOST_SWAY_G else None


def _clear_peak(columns: Floats, rate_hz: float) -> float | None:
    """The frequency of the one rhythm that holds most of the power."""
    taper = np.sqrt(np.hanning(len(columns)))[:, None]
    spectra = np.fft.rfft((columns - columns.mean(axis=0)) * taper, _BINS, axis=0)
    hertz = np.fft.rfftfreq(_BINS, 1 / rate_hz)
    searched = (hertz >= _SEARCHED_HZ[0]) & (hertz <= _SEARCHED_HZ[1])
    power = (np.abs(spectra) ** 2).sum(axis=1) * searched
    peak = power * (np.abs(hertz - hertz[power.argmax()]) <= _PEAK_HZ)
    if peak.sum() <= _LEAST_PEAK_SHARE * power.sum() + 1e-12:
        return None
    centre = float(peak @ hertz / peak.sum())
    return centre if _SLOWEST_HZ <= centre <= _FASTEST_HZ else None
