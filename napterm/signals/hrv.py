"""Heart-rate variability from beat intervals."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napterm.signals.recent import Series

SHORTEST_RR_MS = 270.0
LONGEST_RR_MS = 2400.0
SDNN_SPAN_S = 300.0
_NEIGHBOURS = 11
_TOLERANCE = 0.25
_LEAST_COVERAGE = 0.7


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
    normal = np.asarray(rr_ms, dtype=np.float64)[clean_beats(rr_ms)]
    return float(normal.std(ddof=1)) if len(normal) > 1 else None


def rmssd_ms(rr_ms: ArrayLike) -> float | None:
    """The root mean square of the steps between neighbouring normal intervals, if there are any."""
    rr, clean = np.asarray(rr_ms, dtype=np.float64), clean_beats(rr_ms)
    pairs = clean[1:] & clean[:-1]
    steps = rr[1:][pairs] - rr[:-1][pairs]
    return float(np.sqrt(np.mean(steps**2))) if len(steps) else None


def fills(beats: Series, span_s: float) -> bool:
    """Whether the normal intervals add up to enough of `span_s` to speak for it."""
    return bool(beats.values[clean_beats(beats.values)].sum() >= _LEAST_COVERAGE * span_s * 1000)
