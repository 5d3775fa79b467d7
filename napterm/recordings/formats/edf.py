"""Reads one channel of an EDF, EDF+ or BDF file, a few data records at a time."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Block, Eeg, HeartRate
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.edf_header import (
    SLOWEST_EEG_HZ,
    Channel,
    Header,
    choose_channel,
    looks_like_edf,
    read_header,
)
from napterm.recordings.reading import Clock, Reading, Used
from napterm.recordings.recording import LONGEST_S, Recording, Unreadable, check_duration
from napterm.recordings.spreadsheet import source_from
from napterm.recordings.stream import CHUNK_BYTES, Stream

# An annotation over padding, by the name that MNE gives it. The other two are napterm's own.
GAP_NOTE = "BAD_ACQ_SKIP"
SOURCE_NOTE = "Source "
CLIP_NOTE = "Clips at uV "
EQUIPMENT = "napterm"

_MICROVOLTS = {"uv": 1.0, "μv": 1.0, "mv": 1e3, "v": 1e6, "nv": 1e-3}
_SECONDS = rb"\d{1,12}(?:\.\d*)?"
_RECORD_START = re.compile(rb"[+-]%b(?=\x14\x14)" % _SECONDS)
_NOTE = re.compile(
    rb"([+-]%b)(?:\x15(%b))?\x14((?:%b)[^\x14\0]*)\x14"
    % (_SECONDS, _SECONDS, f"{GAP_NOTE}|{SOURCE_NOTE}|{CLIP_NOTE}".encode())
)


@dataclass
class _Annotations:
    """`starts_s` has every data record's start if the file is discontinuous, else the first's."""

    starts_s: list[float] = field(default_factory=list)
    gaps_s: list[tuple[float, float]] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    def add(self, records: NDArray[np.uint8], discontinuous: bool) -> None:
        for record in records if discontinuous else records[: 0 if self.starts_s else 1]:
            start = _RECORD_START.match(record.tobytes())
            if not start and discontinuous:
                raise Unreadable(f"data record {len(self.starts_s) + 1} has lost its time.")
            self.starts_s.append(float(start[0]) if start else 0.0)
        for onset, length, text in _NOTE.findall(records.tobytes()):
            if text == GAP_NOTE.encode():
                self.gaps_s.append((float(onset), float(onset) + float(length or 0)))
            else:
                self.texts.append(text.decode(errors="replace"))

    def after(self, prefix: str) -> str | None:
        return next((text[len(prefix) :] for text in self.texts if text.startswith(prefix)), None)


def _read(file: Opened) -> Recording:
    stream, source, warnings = file.stream, file.source, file.warnings
    header = read_header(stream)
    channel = choose_channel(header, file.channel, warnings)
    rate_hz = channel.samples / header.record_s
    if not channel.is_pulse and not SLOWEST_EEG_HZ <= rate_hz <= 100_000:
        raise Unreadable(f"{channel.label!r} has {rate_hz:g} samples a second, so it is not EEG.")
    if not channel.is_pulse and channel.unit.casefold() not in _MICROVOLTS:
        warnings.append(f"took the unit {channel.unit!r} of {channel.label!r} for microvolts.")
    scale = _MICROVOLTS.get(channel.unit.casefold(), 1.0)
    values, notes = _read_channel(stream, header, channel, scale, warnings)
    runs = list(_runs(values, notes, channel.samples, rate_hz))
    low, high = sorted(channel.physical)
    clip_uv = min(-low, high) * scale if low < 0 < high else None
    started_at = header.started_at and header.started_at + notes.starts_s[0]
    if header.equipment == EQUIPMENT and (name := notes.after(SOURCE_NOTE)) is not None:
        # An exported nap's files all count from the nap's start, so none needs aligning.
        source, started_at = source_from(name), None
        clip = re.fullmatch(r"\d{1,12}\.\d+", notes.after(CLIP_NOTE) or "")
        clip_uv = float(clip[0]) if clip else None
    blocks: list[Block] = [
        HeartRate(start_s + np.arange(len(run)) / rate_hz, run.astype(np.float64), source)
        if channel.is_pulse
        else Eeg(start_s, rate_hz, run, clip_uv, source)
        for start_s, run in runs
    ]
    unit = channel.unit if channel.is_pulse or channel.unit.casefold() in _MICROVOLTS else "uV"
    others = (each for each in header.channels if each is not channel and not each.is_annotations)
    reading = Reading(
        (Used(channel.label, "heart rate" if channel.is_pulse else "raw EEG", unit),),
        tuple(each.label for each in others),
        Clock.LOCAL if started_at else Clock.NONE,
    )
    return Recording.of(blocks, started_at, reading)


def _read_channel(
    stream: Stream, header: Header, channel: Channel, scale: float, warnings: list[str]
) -> tuple[NDArray[np.float32], _Annotations]:
    (low, high), (least, most) = channel.physical, channel.digital
    if not all(abs(end) < 1e12 for end in (low, high, least, most)) or (
        most - least < 1 or low == high
    ):
        raise Unreadable(f"the EDF header is damaged: {channel.label!r} has no usable range.")
    annotations = next((each for each in header.channels if each.is_annotations), None)
    if header.discontinuous and not annotations:
        raise Unreadable("this EDF+ file has gaps, but not the annotations that say where.")
    check_duration(header.records * header.record_s)
    gain = (high - low) / (most - least) * scale
    values, notes, count = bytearray(), _Annotations(), 0
    while data := stream.read(math.ceil(CHUNK_BYTES / header.record_bytes) * header.record_bytes):
        whole, spare = divmod(len(data), header.record_bytes)
        if spare and header.records == -1:
            warnings.append("its last data record is cut off.")
        records = np.frombuffer(data, np.uint8, whole * header.record_bytes)
        records = records.reshape(whole, header.record_bytes)
        count += whole
        check_duration(count * header.record_s)
        digital = _integers(_bytes_of(channel, records, header), header.sample_bytes)
        values += ((digital - least) * gain + low * scale).astype(np.float32).tobytes()
        if annotations:
            notes.add(_bytes_of(annotations, records, header), header.discontinuous)
    if not count:
        raise Unreadable("the EDF file ends after its header, with no samples.")
    if header.records not in (count, -1):
        warnings.append(f"its header promises {header.records} data records, but it has {count}.")
    notes.starts_s = notes.starts_s or [0.0]
    return np.frombuffer(values, np.float32), notes


def _bytes_of(channel: Channel, records: NDArray[np.uint8], header: Header) -> NDArray[np.uint8]:
    start = channel.offset * header.sample_bytes
    return records[:, start : start + channel.samples * header.sample_bytes]


def _integers(data: NDArray[np.uint8], width: int) -> NDArray[np.int32]:
    """Little-endian signed integers of `width` bytes each."""
    padded = np.zeros((data.size // width, 4), np.uint8)
    padded[:, 4 - width :] = data.reshape(-1, width)
    integers: NDArray[np.int32] = padded.view("<i4").ravel() >> 8 * (4 - width)
    return integers


def _runs(
    values: NDArray[np.float32], notes: _Annotations, per_record: int, rate_hz: float
) -> Iterator[tuple[float, NDArray[np.float32]]]:
    """Each unbroken run with its start, leaving out what is marked as padding."""
    zero_s = notes.starts_s[0]
    starts_s = np.array(notes.starts_s) - zero_s
    slips = np.diff(starts_s) * rate_hz - per_record
    if np.any(slips < -per_record / 2):
        raise Unreadable(f"data record {np.argmin(slips) + 2} is timed before the one it follows.")
    firsts = [0, *(np.flatnonzero(slips > 0.5) + 1).tolist()]
    gaps_s = sorted(notes.gaps_s, reverse=True)
    for first, following in pairwise([*firsts, len(values) // per_record]):
        run, start_s = values[first * per_record : following * per_record], float(starts_s[first])
        taken = 0
        while taken < len(run):
            gap = gaps_s[-1] if gaps_s else (LONGEST_S * 2, LONGEST_S * 2)
            pause, resume = (round((time_s - zero_s - start_s) * rate_hz) for time_s in gap)
            if pause > taken:
                yield start_s + taken / rate_hz, run[taken:pause]
            taken = max(taken, resume)
            if gaps_s and resume <= len(run):
                gaps_s.pop()


FORMAT = Format("EDF or BDF", looks_like_edf, _read)
