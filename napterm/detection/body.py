"""What the published rules follow of the wearer: heart, movement, and whether they are at rest."""

import math
from collections.abc import Sequence

import numpy as np

from napterm.model.samples import Block
from napterm.signals.exertion import BUSY_BPM, not_at_rest
from napterm.signals.heart import Heart, smoothed_bpm
from napterm.signals.recent import BodyBlock, Series, Skin


class Body:
    """The pulse was first raised at `exerted_s`, and last at `rested_s`. `unrest` words it."""

    def __init__(self, keep_s: float) -> None:
        self.skin = Skin()
        self.heart = Heart(keep_s)
        self.rates: list[Series] = []
        self.bpm: float | None = None
        self.exerted_s, self.rested_s = math.inf, -math.inf
        self.unrest: str | None = None
        self._pulse = Series(np.empty(0), np.empty(0))

    def add(self, now_s: float, blocks: Sequence[Block]) -> list[BodyBlock]:
        """Take a step's samples, and hand back those that were taken on the skin."""
        worn = self.skin.worn(blocks)
        self.heart.add(now_s, worn)
        self.rates = self.heart.rates()
        self.bpm = smoothed_bpm(self.rates, now_s)
        self.unrest = None if self.bpm is None else self._follow(now_s, self.bpm)
        return worn

    def _follow(self, now_s: float, bpm: float) -> str | None:
        """Why the pulse is not at rest, if it is not."""
        self._pulse = Series(*map(np.append, self._pulse, (now_s, bpm)))
        raised_s = self._pulse.time_s[not_at_rest(self._pulse)]
        self.exerted_s = float(raised_s.min(initial=math.inf))
        self.rested_s = float(raised_s.max(initial=-math.inf))
        if bpm >= BUSY_BPM:
            return f"heart rate {bpm:.0f} bpm, too fast for rest"
        if self.rested_s == now_s:
            return f"heart rate {bpm:.0f} bpm, not yet level after being raised"
        return None
