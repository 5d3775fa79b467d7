"""Gives a time to each beat in a FIT file, which stores beats without one."""

from array import array
from typing import Any

import numpy as np

from napterm.model.samples import Floats

_LATEST_S = 3.0  # a beat is written within this of when it happened
_TICKS_PER_S = 1024


def _listed(value: object) -> list[int]:
    """A field has one value or several, and None where it is padded."""
    values = value if isinstance(value, tuple) else (value,)
    return [each for each in values if isinstance(each, int) and 0 < each < 1 << 32]


class UntimedBeats:
    """Intervals that stand between timed messages.

    They are added up. Where the sum falls behind the messages around it, as after a pause or
    while the strap was out of reach, it jumps ahead, and so the gap stays a gap.
    """

    def __init__(self) -> None:
        self._done: list[tuple[Floats, Floats]] = []
        self._clear()

    def _clear(self) -> None:
        self._rr_ms, self._after_s = array("d"), array("d")
        self._first_s = self._now_s = self._stopped_s = np.nan
        self._places, self._ticked = 0, True  # how often intervals have followed a timed message
        self._pauses: list[tuple[float, float]] = []

    def tick(self, at_s: float) -> None:
        if not abs(at_s - self._now_s) < 1e8:  # the first time, or the watch's clock was set
            self._first_s = at_s
        self._now_s, self._ticked = at_s, True

    def timer(self, at_s: float, running: bool) -> None:
        self.tick(at_s)
        if running and at_s > self._stopped_s:
            self._pauses.append((self._stopped_s, at_s))
        self._stopped_s = np.nan if running else np.fmin(self._stopped_s, at_s)

    def add(self, intervals: object) -> None:
        rr_ms = _listed(intervals)
        self._rr_ms.extend(rr_ms)
        # Only the last of those that are written together need be as late as the message before.
        self._after_s.extend(self._now_s - sum(rr_ms[at + 1 :]) / 1000 for at in range(len(rr_ms)))
        self._places += bool(rr_ms) and self._ticked
        self._ticked = self._ticked and not rr_ms

    def restart(self) -> None:
        if self._rr_ms and not np.isnan(self._first_s):
            rr_ms = np.array(self._rr_ms)
            in_one_block = self._places == 1 and rr_ms.sum() > 60_000
            self._done.append((self._by_timer(rr_ms) if in_one_block else self._by_ticks(), rr_ms))
        self._clear()

    def beats(self) -> tuple[Floats, Floats]:
        self.restart()
        time_s, rr_ms = np.hstack([np.empty((2, 0)), *self._done])
        return time_s, rr_ms

    def _by_ticks(self) -> Floats:
        time_s, at_s = array("d"), self._first_s
        for rr_ms, after_s in zip(self._rr_ms, self._after_s, strict=True):
            at_s += rr_ms / 1000
            at_s = after_s if at_s < after_s - _LATEST_S else at_s
            time_s.append(at_s)
        return np.frombuffer(time_s)

    def _by_timer(self, rr_ms: Floats) -> Floats:
        """Some apps write all intervals together. Their sum tells whether they span the pauses."""
        time_s: Floats = self._first_s + np.cumsum(rr_ms) / 1000
        stop_s, start_s = np.array(sorted(self._pauses)).reshape(-1, 2).T
        paused_s = np.append(0, np.cumsum(start_s - stop_s))
        if self._now_s - time_s[-1] > paused_s[-1] / 2:
            time_s += paused_s[np.searchsorted(stop_s - paused_s[:-1], time_s)]
        return time_s


class RawBeats:
    """A wrist sensor's intervals: 14 bits of ms, a bit for confidence, and one for a gap.

    The profile does not say which beat a message's time belongs to, so they are added up for as
    long as the sum fits either end.
    """

    def __init__(self) -> None:
        self.unsure = 0
        self._beats = array("d")
        self._at_s = -np.inf

    def add(self, stamp_s: float, data: object) -> None:
        words = _listed(data)
        length_s = sum(word & 0x3FFF for word in words) / 1000
        if not -length_s - _LATEST_S < self._at_s - stamp_s < _LATEST_S:
            self._at_s = stamp_s
        for word in words:
            self._at_s += (word & 0x3FFF) / 1000
            if word >> 14 == 1:
                self._beats.extend((self._at_s, word & 0x3FFF))
            self.unsure += word >> 14 == 0

    def beats(self) -> tuple[Floats, Floats]:
        time_s, rr_ms = np.array(self._beats).reshape(-1, 2).T
        return time_s, rr_ms


class StoredBeats:
    """Beats that a strap kept and sent later, on a clock of its own.

    One message ties that clock to the watch's. The others hold its low 12 bits for each beat.
    """

    def __init__(self) -> None:
        self._time_s = array("d")
        self._zero_s: float | None = None
        self._ticks = 0

    def add(self, stamp: int | None, fields: dict[str, Any]) -> None:
        packed = fields.get("event_timestamp_12")
        if isinstance(packed, tuple) and all(isinstance(byte, int) for byte in packed):
            bits = sum(byte << 8 * at for at, byte in enumerate(packed))
            rates = fields.get("filtered_bpm")  # one for each beat, and None for padding
            count = len(rates) - rates.count(None) if isinstance(rates, tuple) else 1
            for at in range(min(len(packed) * 2 // 3, count)):
                self._beat(self._ticks + ((bits >> 12 * at) - self._ticks) % 4096)
        elif ticks := _listed(fields.get("event_timestamp")):
            if stamp is not None:
                fraction_s = sum(_listed(fields.get("fractional_timestamp"))) / 32768
                self._zero_s = stamp + fraction_s - ticks[0] / _TICKS_PER_S
            for each in ticks:
                self._beat(each)

    def _beat(self, ticks: int) -> None:
        self._ticks = ticks
        if self._zero_s is not None:
            self._time_s.append(self._zero_s + ticks / _TICKS_PER_S)

    def beats(self) -> tuple[Floats, Floats]:
        time_s = np.frombuffer(self._time_s)
        rr_ms = np.round(np.diff(time_s) * 1000, 1)
        joined = (rr_ms > 0) & (rr_ms < 4000)
        return time_s[1:][joined], rr_ms[joined]
