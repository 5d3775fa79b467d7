"""Tells a pulse that is not at rest: too fast for sleep, or still coming down from exertion."""

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Floats
from napterm.signals.recent import Series

BUSY_BPM = 95.0
_MINUTE_S = 60.0
_FIRST_MINUTE_S = 45.0
_WARM_BPM = 80.0
_STEEP_RATIO = 1.15
_STEEP_WITHIN_S = 360.0
_LEVEL_RATIO = 1.015
_SHORTEST_HALF_S = 150.0
_LONGEST_HALF_S = 300.0


def not_at_rest(pulse: Series) -> NDArray[np.bool_]:
    """For each clean reading in bpm since the nap began, whether it is of exertion or its wake.

    Exertion is a minute at `BUSY_BPM` or more, or a brisk first minute that a fall follows: the
    brisker, the less of a fall. So the answer for the first readings can turn true afterwards.
    Rest returns once the pulse has been level for 5 minutes, or for 10 after a long cool-down.
    """
    time_s = pulse.time_s
    if not len(time_s):
        return np.zeros(0, dtype=bool)
    minute_bpm = _mean_bpm(pulse, time_s - _MINUTE_S, time_s)
    first = min(int(time_s.searchsorted(time_s[0] + _FIRST_MINUTE_S)), len(time_s) - 1)
    minute_bpm[:first] = minute_bpm[first]
    exerted = minute_bpm >= BUSY_BPM
    lowest_bpm = minute_bpm[time_s <= time_s[0] + _STEEP_WITHIN_S].min()
    steep = np.interp(minute_bpm[0], (_WARM_BPM, BUSY_BPM), (_STEEP_RATIO, 1), left=np.inf)
    exerted[: first + 1] |= minute_bpm[0] >= lowest_bpm * steep
    exerted_s = _latest_s(time_s, exerted)
    half_s = np.minimum((time_s - exerted_s) / 2, _LONGEST_HALF_S)
    earlier_bpm = _mean_bpm(pulse, time_s - 2 * half_s, time_s - half_s)
    later_bpm = _mean_bpm(pulse, time_s - half_s, time_s)
    level = (half_s >= _SHORTEST_HALF_S) & (earlier_bpm <= later_bpm * _LEVEL_RATIO)
    return exerted_s > _latest_s(time_s, level)


def _mean_bpm(pulse: Series, after_s: Floats, until_s: Floats) -> Floats:
    """The mean of each span, or NaN for one with no readings."""
    sums = np.append(0, np.cumsum(pulse.values))
    first, stop = pulse.time_s.searchsorted((after_s, until_s), side="right")
    return np.asarray((sums[stop] - sums[first]) / np.where(stop > first, stop - first, np.nan))


def _latest_s(time_s: Floats, happened: NDArray[np.bool_]) -> Floats:
    return np.maximum.accumulate(np.where(happened, time_s, -np.inf))
