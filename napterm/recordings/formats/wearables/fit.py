"""Garmin's FIT, which most sports watches write: workouts, and a day's monitoring."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from napterm.model.samples import Beats
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.wearables import exports
from napterm.recordings.formats.wearables.fit_beats import RawBeats, StoredBeats, UntimedBeats
from napterm.recordings.reading import Clock, Reading, Used, offsets_of
from napterm.recordings.recording import Recording, Unreadable

LARGEST_BYTES = 64 << 20
_EPOCH_S = 631_065_600  # FIT counts from the last day of 1989
_FIRST_DATE = 0x1000_0000  # smaller times count from when the device was switched on
_TIMER, _START = 0, 0
_RAW_BBI, _RAW_BBI_DATA = 372, 1
_WITH_PULSE = ("record", "monitoring")
_OTHER_FIELDS = ("respiration_rate", "enhanced_respiration_rate", "cadence", "temperature", "power")
_OTHER_MESSAGES = (
    *("accelerometer_data", "hsa_heart_rate_data", "hrv_value"),
    *("respiration_rate", "stress_level", "sleep_level", "spo2_data"),
)
_NO_PULSE = (
    "this FIT file holds no heart rate. "
    "Give an activity that was recorded with the heart sensor on, or a file from MONITOR."
)

Fields = dict[str, Any]


@dataclass
class _Found:
    """What the messages held, on FIT's clock."""

    pulse: array[float] = field(default_factory=lambda: array("d"))  # time, bpm, time...
    offsets: array[float] = field(default_factory=lambda: array("d"))  # time, offset, time...
    hrv: UntimedBeats = field(default_factory=UntimedBeats)
    beat_intervals: UntimedBeats = field(default_factory=UntimedBeats)
    hr: StoredBeats = field(default_factory=StoredBeats)
    raw_bbi: RawBeats = field(default_factory=RawBeats)
    left_out: set[str] = field(default_factory=set)
    now: int | None = None

    def add(self, name: str, fields: Fields) -> None:
        if name == "file_id":  # the next of several chained files
            self.hrv.restart()
            self.beat_intervals.restart()
        stamp, short = _whole(fields, "timestamp"), _whole(fields, "timestamp_16")
        if stamp is None and short is not None and self.now is not None:
            # The low 16 bits. They may lie a little before the last full time.
            stamp = self.now + (short - self.now + 3600) % 65536 - 3600
        self.now = self.now if stamp is None else stamp
        if name in _WITH_PULSE:
            if (bpm := _whole(fields, "heart_rate")) is not None and self.now is not None:
                self.pulse.extend((self.now, bpm))
            self.left_out.update(key for key in _OTHER_FIELDS if fields.get(key) is not None)
        elif name in _OTHER_MESSAGES:
            self.left_out.add(name)
        elif name == "hr":
            self.hr.add(stamp, fields)
        elif name == "raw_bbi" and self.now is not None:
            at_s = self.now + (_whole(fields, "timestamp_ms") or 0) / 1000
            self.raw_bbi.add(at_s, fields.get("data"))
        elif name == "hrv":
            self.hrv.add(fields.get("time"))
        if stamp is None:
            return
        if name == "record":
            self.hrv.tick(stamp)
        elif name == "event" and fields.get("event") == _TIMER:
            self.hrv.timer(stamp, running=fields.get("event_type") == _START)
        elif name == "beat_intervals":
            self.beat_intervals.tick(stamp)
            self.beat_intervals.add(fields.get("time"))
        elif (local := _whole(fields, "local_timestamp")) is not None:
            self.offsets.extend((stamp, round((local - stamp) / 900) * 900))


def _whole(fields: Fields, name: str) -> int | None:
    value = fields.get(name)
    return value if isinstance(value, int) and 0 <= value < 1 << 32 else None


def _messages(file: Opened) -> Iterator[tuple[str, Fields]]:
    import fitdecode

    data = file.stream.read(LARGEST_BYTES + 1)
    if len(data) > LARGEST_BYTES:
        raise Unreadable("it is larger than 64 MB, the limit for FIT. Give one activity or day.")
    if data[4:8] == bytes(4):  # a watch writes the size last, so never if its battery runs out
        data = data[:4] + struct.pack("<I", len(data)) + data[8:]
    # The library fails to take these words apart where they are padded, and would stop there.
    fitdecode.profile.MESSAGE_TYPES[_RAW_BBI].fields[_RAW_BBI_DATA].components = None
    frames = fitdecode.FitReader(
        data,
        processor=None,
        check_crc=fitdecode.CrcCheck.READONLY,
        error_handling=fitdecode.ErrorHandling.IGNORE,
    )
    try:
        for frame in frames:
            if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                own = (f for f in frame.fields if not (f.field_def and f.field_def.is_dev))
                yield frame.name, {each.name: each.raw_value for each in own}
            elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                file.warnings.append("its checksum is wrong, so some values may be. Copy it again.")
    except MemoryError:
        raise
    except Exception:  # on damaged data, the library raises errors of many kinds
        file.warnings.append("the FIT data is cut off or damaged. Read it as far as it goes.")


def _read(file: Opened) -> Recording:
    found, warned = _Found(), len(file.warnings)
    for name, fields in _messages(file):
        found.add(name, fields)
    damaged = len(file.warnings) > warned
    time_s, bpm = np.frombuffer(found.pulse).reshape(-1, 2).T
    beats = {
        "hrv": found.hrv.beats(),
        "beat_intervals": found.beat_intervals.beats(),
        "hr": found.hr.beats(),
        "raw_bbi": found.raw_bbi.beats(),
    }
    fullest = max(beats, key=lambda name: len(beats[name][0]))
    beat_s, rr_ms = beats[fullest]
    exports.note_skipped(file, found.raw_bbi.unsure, "of raw_bbi with low confidence")
    has_dates = max(time_s.max(initial=0), beat_s.max(initial=0)) >= _FIRST_DATE
    epoch_s = _EPOCH_S if has_dates else 1e9  # any date will do, and is dropped below
    beat_s, first = np.unique(beat_s + epoch_s, return_index=True)
    sound = exports.is_dated(beat_s)
    rates = exports.pulse(file, time_s + epoch_s, bpm)
    used = [Used("timestamp", "time", "s")]
    used += [Used("heart_rate", "heart rate", "bpm")] * bool(rates.bpm.any())
    used += [Used(fullest, "beat intervals", "ms")] * bool(sound.any())
    left_out = found.left_out | {name for name in beats if len(beats[name][0])} - {fullest}
    offset_at, offset_s = np.frombuffer(found.offsets).reshape(-1, 2).T
    reading = Reading(tuple(used), tuple(sorted(left_out)))
    recording = exports.dated(
        [rates, Beats(beat_s[sound], rr_ms[first][sound], file.source)],
        replace(reading, clock=Clock.UTC, offsets=offsets_of(offset_at + epoch_s, offset_s)),
        "this FIT file is cut off or damaged. Copy it again." if damaged else _NO_PULSE,
    )
    return recording if has_dates else replace(recording, started_at=None, reading=reading)


FORMAT = Format("FIT", lambda head: head[8:12] == b".FIT" and head[0] in (12, 14), _read)
