"""The probability of each half-minute epoch being the one in which sleep began."""

import math

import numpy as np

from napterm.model.samples import Floats
from napterm.model.sleeper import FusionTuning

EPOCH_S = 30.0
# Evidence is a log-likelihood ratio for each of these ages of sleep, in epochs, against being
# awake with sleep at least `LEAD` epochs away. A negative age means that sleep is still to come.
AGES = (-8, -3, -1, 0, 2, 6, 14, 30)
LEAD = 24

_USUAL_LATENCY_S = 900.0
_LATENCY_SPREAD = 0.8
_USUAL_WEIGHT_NAPS = 4.0
# This share of the prior is the same for everybody, and has no typical latency at all.
_OPEN_SHARE = 0.1
_OPEN_MEAN_S = 1800.0


def age_weights(ages: Floats) -> Floats:
    """How much each of `AGES` counts at any age, along a new last axis."""
    corners = np.eye(len(AGES) + 1)[1:]
    return np.stack([np.interp(ages, (-LEAD, *AGES), corner) for corner in corners], axis=-1)


def typical_latency_s(tuning: FusionTuning) -> float:
    """The usual latency, drawn towards this sleeper's own as their naps add up."""
    if not tuning.latency_s:
        return _USUAL_LATENCY_S
    own = tuning.latency_naps / (tuning.latency_naps + _USUAL_WEIGHT_NAPS)
    return math.exp(own * math.log(tuning.latency_s) + (1 - own) * math.log(_USUAL_LATENCY_S))


def log_prior(epochs: int, latency_s: float) -> Floats:
    """Mostly log-normal. The last entry stands for every later time."""
    time_s = (np.arange(epochs + 480) + 0.5) * EPOCH_S
    typical = np.exp(-0.5 * (np.log(time_s / latency_s) / _LATENCY_SPREAD) ** 2) / time_s
    open_ended = np.exp(-time_s / _OPEN_MEAN_S)
    prior = (
        1 - _OPEN_SHARE
    ) * typical / typical.sum() + _OPEN_SHARE * open_ended / open_ended.sum()
    prior[epochs - 1] = prior[epochs - 1 :].sum()
    return np.asarray(np.log(prior[:epochs]))


_NEAR = age_weights(np.arange(AGES[-1], -LEAD - 1, -1.0))


class Posterior:
    """Only epochs with a usable signal count, so time without one never adds up to sleep."""

    def __init__(self, latency_s: float) -> None:
        self._latency_s = latency_s
        self._prior = np.zeros(0)
        self._evidence = np.zeros(0)
        self._starts_s: list[float] = []
        self._earliest = 0
        self._cumulative = np.zeros(0)

    @property
    def asleep(self) -> float:
        """The probability that sleep has begun."""
        return self.within(0)

    def within(self, epochs: int) -> float:
        """The probability that sleep has begun, or will within a number of epochs."""
        index = len(self._starts_s) - 1 + epochs - self._earliest
        return min(float(self._cumulative[index]), 1.0) if 0 <= index < len(self._cumulative) else 0

    def add(self, start_s: float, evidence: Floats) -> None:
        now = len(self._starts_s)
        self._starts_s.append(start_s)
        end = now + LEAD + 1
        if end >= len(self._prior):
            self._prior = log_prior(max(2 * end, 256), self._latency_s)
            self._evidence = np.pad(self._evidence, (0, len(self._prior) - len(self._evidence)))
        first = max(now - AGES[-1], 0)
        self._evidence[:first] += evidence[-1]
        self._evidence[first:end] += _NEAR[first - end :] @ evidence
        self._normalise()

    def rule_out(self, awake_s: float) -> None:
        """Sleep began in no epoch that started before this time."""
        while self._earliest < len(self._starts_s) and self._starts_s[self._earliest] < awake_s:
            self._earliest += 1
        if self._starts_s:
            self._normalise()

    def onset_s(self, share: float) -> float:
        """A quantile of the onset, given that sleep has begun."""
        index = int(self._cumulative.searchsorted(share * self.asleep))
        return self._starts_s[min(self._earliest + index, len(self._starts_s) - 1)]

    def _normalise(self) -> None:
        score = (self._prior + self._evidence)[self._earliest :]
        cumulative = np.exp(np.maximum(score - score.max(), -60)).cumsum()
        self._cumulative = cumulative / cumulative[-1]
