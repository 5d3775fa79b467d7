"""Evidence from tap mode: a silence that is long for the user's own rhythm."""

import math
from collections import deque
from statistics import median

import numpy as np

from napterm.detection.fusion.answers import Presence
from napterm.detection.fusion.chain import ASLEEP
from napterm.detection.fusion.witness import Testimony
from napterm.model.estimate import EPOCH_S

TAPPING = "you are still tapping"
_FIRST_GAP_S = 60.0
_SHORTEST_RHYTHM_S = 15.0
_SAME_TAP_S = 1.5
_LONGEST_GAP_S = 300.0
_TAIL = 3.5


class TapWitness:
    """A gap of g outlasts a waking user's with probability 1 / (1 + (g / rhythm) ** 3.5).

    That tail is long, so a user who merely tires of tapping is outweighed by a sensor.
    """

    def __init__(self) -> None:
        self._last_s: float | None = None
        self._unheard_s = 0.0
        self._gaps_s = deque([_FIRST_GAP_S], maxlen=9)

    def tapped(self, time_s: float) -> None:
        if self._last_s is not None and time_s - self._last_s >= _SAME_TAP_S:
            self._gaps_s.append(min(time_s - self._last_s, _LONGEST_GAP_S))
        self._last_s, self._unheard_s = max(time_s, self._last_s or 0), 0.0

    def hear(self, end_s: float, presence: Presence) -> Testimony:
        if presence.known and not presence.unbroken:
            self._unheard_s += EPOCH_S
            return Testimony(problem="No tap could arrive. Open the dashboard, or use a button.")
        if self._last_s is None:
            return Testimony(problem="No taps yet. Tap Space now and then, with your eyes shut.")
        rhythm_s = max(median(self._gaps_s), _SHORTEST_RHYTHM_S)
        silence_s = max(end_s - self._last_s - self._unheard_s, 0)
        before, now = (
            math.log1p((max(gap_s, 0) / rhythm_s) ** _TAIL)
            for gap_s in (silence_s - EPOCH_S, silence_s)
        )
        likelihood = np.exp((before - now) * (1 - ASLEEP))
        if silence_s < 2 * rhythm_s:
            return Testimony(likelihood=likelihood, reasons=((TAPPING, -np.inf),), firm=False)
        silence = f"{silence_s:.0f} s" if silence_s < 120 else f"{silence_s // 60:.0f} min"
        return Testimony(likelihood=likelihood, reasons=((f"no tap for {silence}", 3.0),))
