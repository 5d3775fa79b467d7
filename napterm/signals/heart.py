"""Heart rate that can be believed, from pulse readings or from beat intervals."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from napterm.model.samples import Beats, HeartRate
from napterm.signals.frozen import Frozen
from napterm.signals.hrv import LONGEST_RR_MS, SHORTEST_RR_MS, clean_beats
from napterm.signals.recent import FRESH_S, BodyBlock, Recent, Series

SLOWEST_BPM = 60_000 / LONGEST_RR_MS
FASTEST_BPM = 60_000 / SHORTEST_RR_MS
RESTING_SPAN_S = 120.0
_SLOWEST_READINGS_S = 60.0
_SMOOTHING_S = 30.0
_SPIKE_BPM = 15.0
_FEWEST_READINGS = 2
_READINGS_BACK = 20
_MOST_FAULTS = 7


def clean_pulse(pulse: Series) -> Series:
    """Drop impossible values, 0 among them, and readings far from both of their neighbours.

    A jump in the newest reading is dropped too, until the next one bears it out. So is a reading
    that follows mostly bad ones: noise agrees with its neighbour now and then.
    """
    possible = (pulse.values >= SLOWEST_BPM) & (pulse.values <= FASTEST_BPM)
    time_s, bpm = pulse.time_s[possible], pulse.values[possible]
    steady = np.abs(bpm[1:] - bpm[:-1]) <= _SPIKE_BPM
    keep = np.zeros(len(bpm), dtype=bool)
    keep[1:] = steady
    keep[:-1] |= steady
    faulty = np.ones(len(possible))
    faulty[possible] = np.append(False, ~steady)[: len(bpm)]
    if faulty.sum() > _MOST_FAULTS:
        keep &= (
            np.convolve(faulty, np.ones(_READINGS_BACK))[: len(faulty)][possible] <= _MOST_FAULTS
        )
    return Series(time_s[keep], bpm[keep])


def beat_rate(beats: Series) -> Series:
    """The bpm of each normal beat, from intervals in ms."""
    normal = clean_beats(beats.values)
    return Series(beats.time_s[normal], 60_000 / beats.values[normal])


class _Streams:
    """One measure from each device, leaving out any that has frozen."""

    def __init__(self, keep_s: float) -> None:
        self.frozen = Frozen()
        self._recent = Recent(keep_s)

    def add(self, now_s: float, new: Sequence[tuple[str, Series]]) -> None:
        self.frozen.add(now_s, new)
        self._recent.add(now_s, new)

    def live(self) -> list[Series]:
        kept = self._recent.by_source.items()
        return [series for source, series in kept if source not in self.frozen.sources]


class Heart:
    """The last `keep_s` seconds of every heart sensor that has not frozen."""

    def __init__(self, keep_s: float) -> None:
        self._pulse = _Streams(keep_s)
        self._beats = _Streams(keep_s)

    @property
    def any_frozen(self) -> bool:
        return bool(self._pulse.frozen.sources or self._beats.frozen.sources)

    def add(self, now_s: float, blocks: Sequence[BodyBlock]) -> None:
        self._pulse.add(
            now_s, [(b.source, Series(b.time_s, b.bpm)) for b in blocks if isinstance(b, HeartRate)]
        )
        self._beats.add(
            now_s, [(b.source, Series(b.time_s, b.rr_ms)) for b in blocks if isinstance(b, Beats)]
        )

    def beats(self, start_s: float, end_s: float) -> list[Series]:
        """Each device's intervals in a span, not yet cleaned."""
        parts = (beats.between(start_s, end_s) for beats in self._beats.live())
        return [part for part in parts if len(part.time_s)]

    def pulses(self) -> list[Series]:
        """Each device's clean pulse readings."""
        return [clean_pulse(pulse) for pulse in self._pulse.live()]

    def rates(self) -> list[Series]:
        """Clean bpm from each stream, whether it holds pulse readings or beats."""
        return [*self.pulses(), *map(beat_rate, self._beats.live())]


def smoothed_bpm(rates: Sequence[Series], now_s: float) -> float | None:
    """The mean of the last 30 s of readings, or None if no device has a fresh one.

    Where devices disagree, the highest counts: sleep needs them all.
    """
    means = [
        float(rate.between(rate.time_s[-1] - _SMOOTHING_S, now_s).values.mean())
        for rate in rates
        if _is_fresh(rate, now_s)
    ]
    return max(means, default=None)


def median_bpm(rates: Sequence[Series], start_s: float, end_s: float) -> float | None:
    """The median over a span. Where devices disagree, the lowest counts."""
    parts = (rate.between(start_s, end_s).values for rate in rates)
    return min((float(np.median(p)) for p in parts if len(p) >= _FEWEST_READINGS), default=None)


def _is_fresh(rate: Series, now_s: float) -> bool:
    """A reading is good for 15 s, or, from a watch that is slower, until its next is due."""
    if len(rate.time_s) < _FEWEST_READINGS:
        return False
    age_s = now_s - float(rate.time_s[-1])
    if age_s < FRESH_S:
        return True
    usual_s: float = median(np.diff(rate.time_s).tolist())
    return age_s < usual_s <= _SLOWEST_READINGS_S
