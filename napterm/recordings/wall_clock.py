"""Converts between seconds from a recording's start and the clock that its wearer saw."""

import time
from bisect import bisect_right
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone

from napterm.model.numbers import DAY_S
from napterm.recordings.reading import Clock
from napterm.recordings.recording import Recording
from napterm.wording import duration

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class WallClock:
    """It follows the file's own offsets from UTC, or else this machine's zone."""

    recording: Recording

    @property
    def dated(self) -> bool:
        return self.recording.started_at is not None

    @property
    def known(self) -> bool:
        return self.dated or self.recording.time_of_day_s is not None

    def offset_s(self, unix_s: float) -> int:
        if offsets := self.recording.reading.offsets:
            return offsets[max(bisect_right(offsets, (unix_s, DAY_S)) - 1, 0)][1]
        return time.localtime(unix_s).tm_gmtoff

    def moment(self, at_s: float) -> datetime:
        """With no date it lies in 1970, and with no clock at all it counts from midnight."""
        if (started_at := self.recording.started_at) is None:
            return _EPOCH + timedelta(seconds=(self.recording.time_of_day_s or 0) + at_s)
        zone = timezone(timedelta(seconds=self.offset_s(started_at + at_s)))
        return (_EPOCH + timedelta(seconds=started_at + at_s)).astimezone(zone)

    def seconds(self, moment: datetime) -> float:
        """From the start. A moment with no zone is one on this clock."""
        started_at = self.recording.started_at
        wall_s = (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH).total_seconds()
        if started_at is None:
            return round(wall_s - (self.recording.time_of_day_s or 0), 6)
        if not moment.tzinfo:
            # An hour that comes twice, as summer time ends, is the one in which the file begins.
            offsets = (self.offset_s(wall_s + by_s) for by_s in (-DAY_S, DAY_S))
            fits = [wall_s - each for each in offsets if self.offset_s(wall_s - each) == each]
            later = [each for each in fits if each >= started_at - 1800]
            wall_s = (later or fits or [wall_s - self.offset_s(wall_s - self.offset_s(wall_s))])[0]
        return round(wall_s - started_at, 6)

    def iso(self, at_s: float) -> str | None:
        if not self.known:
            return None
        moment = self.moment(at_s)
        return (moment if self.dated else moment.time()).isoformat(timespec="seconds")

    def show(self, at_s: float) -> str:
        if not self.known:
            return duration(at_s)
        return self.moment(at_s).strftime("%Y-%m-%d %H:%M:%S" if self.dated else "%H:%M:%S")

    def span(self, from_s: float, to_s: float) -> str:
        start, end = self.show(from_s), self.show(to_s)
        if self.dated and start[:10] == end[:10]:
            end = end[11:]
        return f"{start} to {end}" + " from its start" * (not self.known)

    def zone(self, at_s: float) -> str | None:
        """Which zone the times are in, and why."""
        if not self.dated:
            return "the file's own clock, which has no certain date or zone" if self.known else None
        offset, reading = self.moment(at_s).tzname(), self.recording.reading
        if reading.offsets:
            return f"{offset}, the file's own zone"
        why = {Clock.LOCAL: "the file names none", Clock.UTC: "the file's times are UTC"}
        reason = f"; {why[reading.clock]}" if reading.clock in why else ""
        return f"{offset}, this machine's zone{reason}"
