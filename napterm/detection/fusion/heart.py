"""Evidence from heart rate, be it pulse readings or beat intervals."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from napterm.detection.fusion.features import HeartFeatures
from napterm.detection.fusion.network import Networks
from napterm.detection.fusion.posterior import EPOCH_S
from napterm.detection.fusion.witness import Testimony, consult
from napterm.model.samples import Beats, Block, Floats, HeartRate
from napterm.signals.frozen import FROZEN_AFTER_S
from napterm.signals.heart import beat_rate, clean_pulse
from napterm.signals.recent import Recent, Series

_NO_PULSE = "The heart sensor has no steady reading. Moisten it and wear it snugly."
_SELDOM = "Heart rate arrives too seldom. It needs a reading at least every 15 s."
_FROZEN = "The heart rate is stuck at one value. Check that the sensor is on the skin."
_GRID_S = np.arange(5.0, EPOCH_S + 1, 5) - EPOCH_S
_MEAN_S = 10.0
_FEWEST_READINGS = 2
_LEAST_CLEAN_SHARE = 0.5
# A watch on a sleeper does hold one value for a minute now and then, but hardly ever for two.
_DOUBTFUL_S = 60.0
_CLEAR_BPM = 2
_CALM = 0.4
_USUAL_SHARE = 0.25
_USUAL_WITHIN = 0.05


class Rate(NamedTuple):
    """An epoch's rate every 5 s, and how long the sensor has been repeating itself."""

    bpm: Floats
    unchanged_s: float
    from_beats: bool


class Rates:
    """The same measure from every kind of heart sensor. Beats are preferred to pulse readings."""

    def __init__(self) -> None:
        self._pulse = Recent(EPOCH_S + 2 * _MEAN_S)
        self._beats = Recent(EPOCH_S + 2 * _MEAN_S)
        self._changed_s: dict[tuple[str, bool], float] = {}

    def measure(self, end_s: float, blocks: Sequence[Block]) -> Rate | str | None:
        """The rate, or the problem, or None if there is no heart sensor."""
        pulses = ((b.source, Series(b.time_s, b.bpm)) for b in blocks if isinstance(b, HeartRate))
        beats = ((b.source, Series(b.time_s, b.rr_ms)) for b in blocks if isinstance(b, Beats))
        self._pulse.add(end_s, pulses)
        self._beats.add(end_s, beats)
        found = [
            self._rate(end_s, (source, recent is self._beats), series)
            for recent in (self._beats, self._pulse)
            for source, series in sorted(recent.by_source.items())
        ]
        return next((rate for rate in found if isinstance(rate, Rate)), found[0] if found else None)

    def _rate(self, end_s: float, stream: tuple[str, bool], series: Series) -> Rate | str:
        time_s, bpm = beat_rate(series) if stream[1] else clean_pulse(series)
        if len(changes := np.flatnonzero(bpm[1:] != bpm[:-1])):
            self._changed_s[stream] = float(time_s[changes[-1] + 1])
        sent = np.count_nonzero(series.time_s > end_s - EPOCH_S)
        if sent < _FEWEST_READINGS:
            return _SELDOM
        if np.count_nonzero(time_s > end_s - EPOCH_S) < max(
            _FEWEST_READINGS, sent * _LEAST_CLEAN_SHARE
        ):
            return _NO_PULSE
        unchanged_s = end_s - self._changed_s.setdefault(stream, end_s - EPOCH_S)
        if unchanged_s >= FROZEN_AFTER_S:
            return _FROZEN
        # The mean of the last 10 s, which evens out breathing much as a watch does.
        last = np.maximum(time_s.searchsorted(end_s + _GRID_S, side="right"), 1)
        first = np.minimum(time_s.searchsorted(end_s + _GRID_S - _MEAN_S, side="right"), last - 1)
        sums = np.concatenate(([0], bpm.cumsum()))
        return Rate((sums[last] - sums[first]) / (last - first), unchanged_s, stream[1])


class HeartWitness:
    """`usual_bpm` is the wearer's waking rate on earlier naps."""

    def __init__(self, networks: Networks, usual_bpm: float | None) -> None:
        self._networks = networks
        self._usual_bpm = usual_bpm
        self._rates = Rates()
        self._features = HeartFeatures()
        self.awake_bpm: float | None = None

    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        rate = self._rates.measure(end_s, blocks)
        if not isinstance(rate, Rate):
            return Testimony(problem=rate)
        features = self._features.add(rate.bpm)
        if rate.from_beats:
            testimony = consult(self._networks.beats, features, "beats")
        else:
            testimony = consult(self._networks.pulse, features, "pulse")
        course = self._features.course
        if self.awake_bpm is None and course.settled:
            self.awake_bpm = round(math.exp(course.baseline[0] / 10), 1)
            if self._usual_bpm and self._usual_bpm > 0:
                # A few minutes are a noisy baseline, above all for someone who drops off at once.
                gap = np.clip(self._usual_bpm / self.awake_bpm - 1, -_USUAL_WITHIN, _USUAL_WITHIN)
                self._features.raise_reference(1 + _USUAL_SHARE * gap)
        return replace(
            testimony, phrases=tuple(self._phrases()), firm=rate.unchanged_s < _DOUBTFUL_S
        )

    def _phrases(self) -> list[str]:
        if self.awake_bpm is None:
            return ["learning your waking heart rate"]
        level, lowest, highest, *_ = self._features.course.means[2].tolist()
        calm = "few swings in heart rate" if highest - lowest < _CALM else "heart rate is restless"
        change = round(math.exp(level / 10) - self.awake_bpm)
        if abs(change) < _CLEAR_BPM:
            return [calm]
        return [f"heart rate {'up' if change > 0 else 'down'} {abs(change)} bpm", calm]
