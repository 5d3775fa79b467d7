"""`hrv`: a rise in heart-rate variability, and stillness."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from napterm.detection.body import Body
from napterm.detection.phrases import (
    FROM_THE_WEEK,
    FROZEN,
    OFF_THE_SKIN,
    SAID_AWAKE,
    STILLNESS_WAIVED,
)
from napterm.model.estimate import Estimate, SleepState
from napterm.model.naps import Plan
from napterm.model.numbers import clamp
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper
from napterm.signals.heart import smoothed_bpm
from napterm.signals.hrv import SDNN_SPAN_S, Variability, variability
from napterm.signals.motion import Movement
from napterm.signals.recent import FRESH_S

_STILL_MEAN_G = 0.02
_LOWEST_BASELINE_MS = 5.0
# Variability stays low, and keeps rising, long after the pulse has come down from exertion.
_LOWEST_AFTER_EXERTION_MS = 40.0
_ONLY_BPM = (
    "The hrv detector cannot run on bpm alone: it needs beat intervals. "
    "Wear a chest strap that sends them, or use the fusion or classic detector."
)
_NO_BEATS = (
    "The hrv detector needs beat intervals, and none are coming in. "
    "Put on a chest strap and connect it, or use the fusion detector."
)


class _Baseline(NamedTuple):
    sdnn_ms: float
    origin: str
    doubted_until_s: float = -math.inf  # exertion up to this moment withdraws it


def threshold_ms(baseline_ms: float) -> float:
    """25% over a baseline of 40 ms or less, 10% over one of 80 ms or more, and linear between."""
    alpha = 0.25 - 0.15 * clamp((baseline_ms - 40) / 40, 0, 1)
    return baseline_ms * (1 + alpha)


class Hrv:
    def __init__(self, plan: Plan, sleeper: Sleeper) -> None:
        week_ms = sleeper.week_sdnn_ms
        self._baseline = _Baseline(week_ms, FROM_THE_WEEK) if week_ms else None
        self._body = Body(SDNN_SPAN_S)
        self._movement = Movement(SDNN_SPAN_S)
        self._awake_s = 0.0
        self._asleep: Estimate | None = None

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        self._movement.add(now_s, self._body.add(now_s, blocks))
        return self._asleep or self._evaluate(now_s)

    def awake(self, now_s: float) -> Estimate:
        self._awake_s, self._asleep = now_s, None
        return Estimate(evidence=(SAID_AWAKE,))

    def _evaluate(self, now_s: float) -> Estimate:
        streams = self._body.heart.beats(now_s - SDNN_SPAN_S, now_s)
        streams = [beats for beats in streams if now_s - beats.time_s[-1] < FRESH_S]
        if not streams:
            return Estimate(problem=self._problem(now_s))
        if self._body.unrest:
            return Estimate(evidence=(self._body.unrest, "variability counts only at rest"))
        measures = [found for beats in streams if (found := variability(beats.values))]
        if not measures or now_s - self._awake_s < SDNN_SPAN_S:
            return Estimate(evidence=("gathering 5 minutes of clean beats", self._motion_phrase()))
        # Where straps disagree, the values that are furthest from sleep count.
        if self._baseline is None or self._body.exerted_s <= self._baseline.doubted_until_s:
            self._baseline = self._own_baseline(now_s, max(measures).sdnn_ms)
        return self._judge(now_s, min(measures), self._baseline)

    def _own_baseline(self, now_s: float, sdnn_ms: float) -> _Baseline:
        if self._body.exerted_s > now_s:
            return _Baseline(max(sdnn_ms, _LOWEST_BASELINE_MS), "this nap's first 5 minutes", now_s)
        if sdnn_ms < _LOWEST_AFTER_EXERTION_MS:
            return _Baseline(_LOWEST_AFTER_EXERTION_MS, "a default after exertion")
        return _Baseline(sdnn_ms, "when your pulse had settled")

    def _judge(self, now_s: float, measure: Variability, baseline: _Baseline) -> Estimate:
        needed_ms = threshold_ms(baseline.sdnn_ms)
        rise = clamp((measure.sdnn_ms - baseline.sdnn_ms) / (needed_ms - baseline.sdnn_ms), 0, 1)
        still = (self._movement.mean_g() or 0) < _STILL_MEAN_G
        heart = f"SDNN {measure.sdnn_ms:.1f} ms, needs {needed_ms:.1f}"
        evidence = (
            *((heart, self._motion_phrase()) if still else (self._motion_phrase(), heart)),
            f"baseline SDNN {baseline.sdnn_ms:.0f} ms, from {baseline.origin}",
            f"RMSSD {measure.rmssd_ms:.0f} ms",
        )
        if still and rise >= 1:
            middle_s = now_s - SDNN_SPAN_S / 2
            self._asleep = Estimate(SleepState.ASLEEP, 1.0, onset_s=middle_s, evidence=evidence)
            return self._asleep
        state = SleepState.POSSIBLE if still and rise >= 0.5 else SleepState.MONITORING
        return Estimate(state, rise if still else 0.0, evidence=evidence)

    def _problem(self, now_s: float) -> str:
        if self._body.heart.any_frozen:
            return FROZEN
        if smoothed_bpm(self._body.heart.pulses(), now_s) is not None:
            return _ONLY_BPM
        return OFF_THE_SKIN if self._body.skin.any_off else _NO_BEATS

    def _motion_phrase(self) -> str:
        mean_g = self._movement.mean_g()
        if mean_g is None:
            return STILLNESS_WAIVED
        return f"mean movement {mean_g:.3f} g, needs under {_STILL_MEAN_G:g}"
