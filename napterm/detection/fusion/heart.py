"""Evidence from the heart, be it pulse readings or beat intervals."""

from collections.abc import Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from napterm.detection.fusion import features, witness
from napterm.detection.fusion.network import BASELINE, Ensemble
from napterm.detection.fusion.reasons import heart_reasons
from napterm.detection.fusion.witness import Testimony
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Beats, Block, Floats, HeartRate
from napterm.signals import grids
from napterm.signals.exertion import BUSY_BPM, not_at_rest
from napterm.signals.frozen import FROZEN_AFTER_S
from napterm.signals.heart import beat_rate, clean_pulse
from napterm.signals.recent import Recent, Series
from napterm.signals.rhythm import WINDOW_S

_NO_PULSE = "The heart sensor has no steady reading. Moisten it and wear it snugly."
_SELDOM = (
    "Heart rate arrives too seldom. It needs a reading at least every 15 s: "
    "start a workout on the watch, or use the classic detector."
)
_FROZEN = "The heart rate is stuck at one value. Check that the sensor is on the skin."
_NOT_AT_REST = "your pulse is not at rest yet"
_FEWEST_READINGS = 2
_LEAST_CLEAN_SHARE = 0.5
# A watch on a sleeper does hold one value for a minute now and then, but hardly ever for two.
_DOUBTFUL_S = 60.0
# A rate that has wandered by under 0.8% since the start shows no passage into anything.
_LEAST_VARIED = 0.08
# A pulse that is not at rest is surely awake from this rate up, or this far above its lowest.
_AWAKE_BPM = 105.0
_COOLING_RATIO = 1.12
# Some sleep at a busy rate, but not on the way down from this one.
_EXERCISE_BPM = 120.0
_EXERTION_EPOCHS = 240


class _Epoch(NamedTuple):
    """An epoch's features, and how long the sensor has been repeating itself."""

    row: Floats
    unchanged_s: float
    from_beats: bool


class _Sensors:
    """The same features from every kind of heart sensor. Beats are preferred to pulse readings."""

    def __init__(self) -> None:
        self._pulse = Recent(WINDOW_S + 15)
        self._beats = Recent(WINDOW_S + 15)
        self._changed_s: dict[tuple[str, bool], float] = {}

    def measure(self, end_s: float, blocks: Sequence[Block]) -> _Epoch | str | None:
        """The features, or the problem, or None if there is no heart sensor."""
        pulses = ((b.source, Series(b.time_s, b.bpm)) for b in blocks if isinstance(b, HeartRate))
        beats = ((b.source, Series(b.time_s, b.rr_ms)) for b in blocks if isinstance(b, Beats))
        self._pulse.add(end_s, pulses)
        self._beats.add(end_s, beats)
        problem = None
        for recent in (self._beats, self._pulse):
            for source, series in sorted(recent.by_source.items()):
                found = self._measure(end_s, (source, recent is self._beats), series)
                if isinstance(found, _Epoch):
                    return found
                problem = problem or found
        return problem

    def _measure(
        self, end_s: float, stream: tuple[str, bool], series: Series
    ) -> _Epoch | str | None:
        clean = beat_rate(series) if stream[1] else clean_pulse(series)
        if len(changes := np.flatnonzero(clean.values[1:] != clean.values[:-1])):
            self._changed_s[stream] = float(clean.time_s[changes[-1] + 1])
        sent = np.count_nonzero(series.time_s > end_s - EPOCH_S)
        if sent < _FEWEST_READINGS:
            return _SELDOM if series.time_s[-1] > end_s - 2 * EPOCH_S else None
        fresh = np.count_nonzero(clean.time_s > end_s - EPOCH_S)
        if fresh < max(_FEWEST_READINGS, sent * _LEAST_CLEAN_SHARE):
            return _NO_PULSE
        unchanged_s = end_s - self._changed_s.setdefault(stream, float(clean.time_s[0]))
        if unchanged_s >= FROZEN_AFTER_S:
            return _FROZEN
        rates_s, beats_s = features.window_times_s(end_s)
        beats = None
        if stream[1]:
            normal = grids.normal_beats(series)
            clean, beats = (
                Series(normal.time_s, 60_000 / normal.values),
                grids.beat_grid(normal, beats_s),
            )
        row = features.heart_rows(grids.rate_grid(clean, rates_s), beats)
        return _NO_PULSE if np.isnan(row[features.LEVEL]) else _Epoch(row, unchanged_s, stream[1])


class HeartWitness:
    """`awake_bpm` is the resting rate of this nap's first minutes."""

    def __init__(self, ensemble: Ensemble, baselines: Mapping[str, float]) -> None:
        self._ensemble = ensemble
        self._own = witness.own_values(baselines, "heart", len(features.HEART_OWN))
        self._sensors = _Sensors()
        self._rows: dict[int, Floats] = {}
        self._levels: dict[int, float] = {}  # of the latest rows
        self._exerted: set[int] = set()
        self.awake_bpm: float | None = None

    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        now, found = witness.epoch_ending(end_s), self._sensors.measure(end_s, blocks)
        if found == _FROZEN:  # the calm of a sensor that had already hung is no evidence
            for epoch in range(now - round(FROZEN_AFTER_S / EPOCH_S), now):
                self._rows.pop(epoch, None)
                self._levels.pop(epoch, None)
        if not isinstance(found, _Epoch):
            return Testimony(problem=found)
        self._rows[now], self._levels[now] = found.row, float(found.row[features.LEVEL])
        witness.forget_the_middle(self._rows)
        resting = self._follow_exertion()
        if now in self._exerted:
            return Testimony(awake=self._exerted, reasons=((_NOT_AT_REST, -np.inf),), firm=False)
        epochs = witness.in_view(list(filterfalse(self._exerted.__contains__, self._rows)))
        rows = np.array([self._rows[epoch] for epoch in epochs])
        if len(rows) >= BASELINE:
            self.awake_bpm = round(
                float(features.bpm_of(rows[:BASELINE, features.LEVEL]).mean()), 1
            )
        inputs = features.heart_inputs(rows, self._own)
        sensor: witness.Sensor = "beats" if found.from_beats else "pulse"
        reasons = heart_reasons(rows, self._ensemble.pull[: rows.shape[1]])
        varied = rows[:, features.LEVEL].std() >= _LEAST_VARIED
        return Testimony(
            witness.consult(self._ensemble, inputs, epochs, sensor),
            awake=self._exerted,
            reasons=reasons if resting else ((_NOT_AT_REST, -np.inf), *reasons),
            firm=resting and bool(varied) and found.unchanged_s < _DOUBTFUL_S,
        )

    def usual(self, awake: Sequence[int], asleep: Sequence[int]) -> dict[str, float]:
        awake = [epoch for epoch in awake if epoch not in self._exerted]
        return witness.keep_values("heart", self._rows, features.HEART_OWN, awake, asleep)

    def _follow_exertion(self) -> bool:
        """Keeps a cool-down out of the baseline, and says whether the pulse is at rest now."""
        if len(self._levels) > _EXERTION_EPOCHS:
            del self._levels[next(iter(self._levels))]
        epochs = np.fromiter(self._levels, int)
        bpm = features.bpm_of(np.fromiter(self._levels.values(), float))
        raised = not_at_rest(Series(epochs * EPOCH_S, bpm))
        high = bpm >= min(_AWAKE_BPM, _COOLING_RATIO * np.sort(bpm)[min(2, len(bpm) - 1)])
        high |= (bpm >= BUSY_BPM) & (np.maximum.accumulate(bpm) >= _EXERCISE_BPM)
        self._exerted |= set(epochs[raised & high].tolist())
        return not raised[-1]
