"""Heart-rate variability from beat intervals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napterm.model.samples import Floats

SHORTEST_RR_MS = 270.0
LONGEST_RR_MS = 2400.0
SDNN_SPAN_S = 300.0
_NEIGHBOURS = 11
_TOLERANCE = 0.25
_LEAST_COVERAGE = 0.7
_WIDEST_RATIO = 1.5
_LARGEST_STEP = 0.25
_NEWEST = 60
_STUCK_BEATS = 12
_REACH = 10
_MOST_FAULTS = 6


class Variability(NamedTuple):
    sdnn_ms: float
    rmssd_ms: float


def clean_beats(rr_ms: ArrayLike) -> NDArray[np.bool_]:
    """Which intervals are normal: possible, and within 25% of the median of the 11 around them.

    An extra or premature beat also spoils the intervals on either side of the short one.
    """
    rr = np.asarray(rr_ms, dtype=np.float64)
    clean = (rr >= SHORTEST_RR_MS) & (rr <= LONGEST_RR_MS)
    possible = rr[clean]
    if not len(possible):
        return clean
    width = min(_NEIGHBOURS, len(possible))
    windows = possible[np.arange(len(possible) - width + 1)[:, None] + np.arange(width)]
    medians = np.sort(windows, axis=1)[:, width // 2]
    usual = np.take(medians, np.cumsum(clean) - 1 - width // 2, mode="clip")
    short = (rr > 0) & (rr < usual * (1 - _TOLERANCE))
    clean &= ~short & (rr <= usual * (1 + _TOLERANCE))
    clean[1:] &= ~short[:-1]
    clean[:-1] &= ~short[1:]
    return clean


def sdnn_ms(rr_ms: ArrayLike) -> float | None:
    """The standard deviation of the normal intervals, if there are at least two."""
    rr = np.asarray(rr_ms, dtype=np.float64)
    return _sdnn_ms(rr, _beyond_doubt(rr))


def rmssd_ms(rr_ms: ArrayLike) -> float | None:
    """The root mean square of the steps between neighbouring normal intervals, if there are any."""
    rr = np.asarray(rr_ms, dtype=np.float64)
    return _rmssd_ms(rr, _beyond_doubt(rr))


def variability(rr_ms: Floats) -> Variability | None:
    """Both measures of 5 minutes of beats, unless too few are normal or the newest are stuck."""
    clean = _beyond_doubt(rr_ms)
    if rr_ms[clean].sum() < _LEAST_COVERAGE * SDNN_SPAN_S * 1000:
        return None
    if clean[-_NEWEST:].mean() < _LEAST_COVERAGE:  # noise that has just begun
        return None
    if np.ptp(rr_ms[clean][-_STUCK_BEATS:]) == 0 < np.ptp(rr_ms[clean]):
        return None
    sdnn, rmssd = _sdnn_ms(rr_ms, clean), _rmssd_ms(rr_ms, clean)
    return None if sdnn is None or rmssd is None else Variability(sdnn, rmssd)


def _beyond_doubt(rr_ms: Floats) -> NDArray[np.bool_]:
    """Stricter than `clean_beats`, because every fault that is left in reads as variability.

    It also drops both ends of a jump, a run of missed beats, and what lies among many faults.
    """
    clean = clean_beats(rr_ms)
    if not clean.any():
        return clean
    usual = np.sort(rr_ms[clean])[clean.sum() // 2]
    clean &= (rr_ms > usual / _WIDEST_RATIO) & (rr_ms < usual * _WIDEST_RATIO)
    known = np.where(np.isfinite(rr_ms), rr_ms, 0).clip(0, LONGEST_RR_MS)
    jumps = np.abs(known[1:] - known[:-1]) > _LARGEST_STEP * usual
    clean[1:] &= ~jumps
    clean[:-1] &= ~jumps
    faults = np.convolve(~clean, np.ones(2 * _REACH + 1))[_REACH:-_REACH]
    return clean & (faults <= _MOST_FAULTS)


def _sdnn_ms(rr_ms: Floats, clean: NDArray[np.bool_]) -> float | None:
    normal = rr_ms[clean]
    return float(normal.std(ddof=1)) if len(normal) > 1 else None


def _rmssd_ms(rr_ms: Floats, clean: NDArray[np.bool_]) -> float | None:
    pairs = clean[1:] & clean[:-1]
    steps = rr_ms[1:][pairs] - rr_ms[:-1][pairs]
    return float(np.sqrt(np.mean(steps**2))) if len(steps) else None
