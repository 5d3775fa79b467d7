"""Notices a heart sensor that has hung, and only repeats its last value."""

from collections.abc import Iterable

import numpy as np

from napterm.model.samples import Floats
from napterm.signals.recent import Recent, Series

FROZEN_AFTER_S = 120.0
_FEWEST_REPEATS = 12
_FEWEST_TURNS = 4


class Frozen:
    """`sources` went up and down as a heart does, and have now given one value for 2 minutes.

    A sensor that never wavered may just be coarse, so its steadiness proves nothing.
    """

    def __init__(self) -> None:
        self.sources: set[str] = set()
        self._recent = Recent(2 * FROZEN_AFTER_S)

    def add(self, now_s: float, new: Iterable[tuple[str, Series]]) -> None:
        self._recent.add(now_s, new)
        self.sources = {
            source
            for source, series in self._recent.by_source.items()
            if _is_frozen(series, already=source in self.sources)
        }


def _is_frozen(series: Series, *, already: bool) -> bool:
    time_s, values = series
    if not values[-1] > 0:  # no reading at all
        return False
    others = np.flatnonzero(values != values[-1])
    first = int(others[-1]) + 1 if len(others) else 0
    if already and not first:
        return True
    if time_s[-1] - time_s[first] < FROZEN_AFTER_S or len(values) - first < _FEWEST_REPEATS:
        return False
    return already or _turns(values[:first]) >= _FEWEST_TURNS


def _turns(values: Floats) -> int:
    readings = values[values > 0]
    rises = (readings[1:] > readings[:-1])[readings[1:] != readings[:-1]]
    return int(np.sum(rises[1:] != rises[:-1]))
