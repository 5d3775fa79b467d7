"""The wake rule `lorenz`: wake once the Lorenz plot has settled, as the ShortSleep app does."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import linear_regression

import numpy as np

from napterm.model.estimate import Estimate
from napterm.model.samples import Block
from napterm.signals.heart import Heart
from napterm.signals.hrv import clean_beats
from napterm.signals.lorenz import Lorenz, intervals_from_pulse, lorenz
from napterm.signals.recent import Skin

_FIRST_MINUTE = 11
_AREAS = 5
_CENTRE_WITHIN = 0.02
_SPREAD_WITHIN = 0.08
_FEWEST_POINTS = 6
_KEPT_MINUTES = 180
_LEAST_BEATS_MS = 40_000.0
_FEWEST_PULSES = 10


class LorenzRule:
    """Minutes are measured on the nap's clock and numbered afresh from wherever onset now lies."""

    def __init__(self) -> None:
        self._skin = Skin()
        self._heart = Heart(90.0)
        self._minutes: deque[Lorenz | None] = deque(maxlen=_KEPT_MINUTES)
        self._measured = 0
        self._judged = (0, 0)
        self._settled = False

    def step(self, now_s: float, blocks: Sequence[Block], estimate: Estimate) -> bool:
        self._heart.add(now_s, self._skin.worn(blocks))
        while (self._measured + 1) * 60 <= now_s:
            self._minutes.append(self._measure(self._measured * 60.0))
            self._measured += 1
        if estimate.onset_s is None:
            return False
        slept = self._measured - max(math.ceil(estimate.onset_s / 60), 0)
        if self._judged != (self._measured, slept):
            self._judged = (self._measured, slept)
            self._settled = slept >= _FIRST_MINUTE and has_settled(list(self._minutes)[-slept:])
        return self._settled

    def _measure(self, start_s: float) -> Lorenz | None:
        """From real beats if they fill most of the minute, and otherwise from pulse readings."""
        end_s = start_s + 60
        cleaned = (rr[clean_beats(rr)] for _, rr in self._heart.beats(start_s, end_s))
        series = [rr for rr in cleaned if rr.sum() >= _LEAST_BEATS_MS]
        if not series:
            pulses = (intervals_from_pulse(pulse, start_s, end_s) for pulse in self._heart.pulses())
            series = [rr for rr in pulses if len(rr) >= _FEWEST_PULSES]
        return lorenz(max(series, key=lambda rr: (len(rr), rr.tolist()))) if series else None


def has_settled(minutes: Sequence[Lorenz | None]) -> bool:
    """Whether the centre C, or the spread V of the last five areas, is near its plateau.

    `minutes` starts at onset. A minute with no signal is None, and leaves a gap in both series.
    """
    centres = [None if minute is None else minute.centre_ms for minute in minutes]
    areas = np.array([math.nan if minute is None else minute.area_ms2 for minute in minutes])
    spreads = np.lib.stride_tricks.sliding_window_view(areas, _AREAS).std(axis=1).tolist()
    return near_plateau(centres, _CENTRE_WITHIN) or near_plateau(
        [None if math.isnan(spread) else spread for spread in spreads], _SPREAD_WITHIN
    )


def near_plateau(series: Sequence[float | None], within: float) -> bool:
    """Fit k atan(i) + c to all but the newest point, and compare that one with k pi/2 + c."""
    *earlier, newest = series
    points = [(math.atan(i), value) for i, value in enumerate(earlier, 1) if value is not None]
    if newest is None or len(points) < _FEWEST_POINTS:
        return False
    k, c = linear_regression(*zip(*points, strict=True))
    plateau = k * math.pi / 2 + c
    return plateau > 0 and abs(newest - plateau) <= within * plateau
