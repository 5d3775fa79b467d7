"""A change-point posterior over when sleep began, from the fall in heart rate and from taps."""

from collections.abc import Sequence

import numpy as np

from napterm.detection.base import STEP_S
from napterm.model.estimate import Depth, Estimate, SleepState
from napterm.model.naps import Plan
from napterm.model.samples import Block, HeartRate, Taps
from napterm.model.sleeper import Sleeper

_HAZARD = STEP_S / 900


class Fusion:
    def __init__(self, plan: Plan, sleeper: Sleeper) -> None:
        self._tap_mode = plan.tap_mode
        self._pulse: list[float] = []
        self._onsets: dict[float, float] = {}

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        if any(isinstance(block, Taps) for block in blocks):
            return self.awake(now_s)
        evidence = 0.5 if self._tap_mode else None
        bpm = [v for b in blocks if isinstance(b, HeartRate) for v in b.bpm if v > 25]
        if bpm:
            if len(self._pulse) < 8:
                self._pulse.append(float(np.median(bpm)))
            fall = 1 - np.median(bpm) / np.median(self._pulse)
            evidence = float(np.clip(8 * (fall - 0.03), -0.4, 0.4))
        if evidence is not None:
            self._onsets[now_s - STEP_S] = (1 - sum(self._onsets.values())) * _HAZARD
            asleep = sum(self._onsets.values())
            scale = np.exp(evidence) / (1 - asleep + asleep * np.exp(evidence))
            self._onsets = {time_s: float(p * scale) for time_s, p in self._onsets.items()}
        asleep = min(sum(self._onsets.values()), 1.0)
        if asleep < 0.9:
            state = SleepState.POSSIBLE if asleep > 0.4 else SleepState.MONITORING
            return Estimate(state, asleep, depth=Depth.AWAKE)
        times = list(self._onsets)
        shares = np.cumsum(list(self._onsets.values())) / asleep
        low, onset, high = (times[i] for i in shares.searchsorted([0.1, 0.5, 0.9]))
        return Estimate(SleepState.ASLEEP, asleep, onset, (low, high), Depth.LIGHT)

    def awake(self, now_s: float) -> Estimate:
        self._onsets = {}
        return Estimate(depth=Depth.AWAKE)
