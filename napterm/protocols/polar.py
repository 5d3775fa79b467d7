"""Polar Measurement Data: the commands, and the frames of acceleration and pulse intervals."""

import math
import struct
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from napterm.model.samples import Beats, Block, Floats, Motion
from napterm.protocols.sample_clock import SampleClock

OK, ALREADY_SO, ON_CHARGER = 0, 6, 13

_ENDED, _FEATURES, _ANSWER = 0x01, 0x0F, 0xF0
_RATE, _RESOLUTION, _RANGE, _CHANNELS, _FACTOR = 0, 1, 2, 4, 5
_SETTING_SIZES = {_RATE: 2, _RESOLUTION: 2, _RANGE: 2, 3: 4, _CHANNELS: 1, _FACTOR: 4}
_WANTED = {_RATE: 25, _RESOLUTION: 16, _RANGE: 2, _CHANNELS: 3}
_HEADER = struct.Struct("<BQB")  # the stream, the last sample's time in ns, the frame's type
_BEAT = struct.Struct("<BHHB")  # bpm, the interval and its error in ms, flags
_INVALID_BEAT = 1
_COMPRESSED_G, _COMPRESSED_MILLI_G = 0x80, 0x81
_MOST_SAMPLES = 4096
# Beats come five seconds' worth at a time. Stamped this much later, none is too old to be used.
_BEAT_LEAD_S = 2.0


class Stream(IntEnum):
    ACC = 2
    PPI = 3


class Command(IntEnum):
    SETTINGS = 1
    START = 2
    STOP = 3


@dataclass(frozen=True)
class Answer:
    """With `more`, the parameters go on in the next answer."""

    command: int
    stream: int
    status: int
    more: bool
    parameters: bytes


def offered_streams(features: bytes) -> list[Stream]:
    """From a read of the control point."""
    if len(features) < 2 or features[0] != _FEATURES:
        return []
    return [stream for stream in Stream if features[1] >> stream & 1]


def parse_answer(packet: bytes) -> Answer | None:
    if len(packet) < 4 or packet[0] != _ANSWER:
        return None
    rest = packet[4:] if packet[3] == OK else b""
    return Answer(packet[1], packet[2] & 0x3F, packet[3], any(rest[:1]), rest[1:])


def ended_streams(packet: bytes) -> list[Stream]:
    """Those that the sensor says, unasked, that it has stopped."""
    kinds = {kind & 0x3F for kind in packet[1:]} if packet[:1] == bytes([_ENDED]) else set()
    return [stream for stream in Stream if stream in kinds]


def stream_of(frame: bytes) -> Stream | None:
    return next((stream for stream in Stream if frame and frame[0] & 0x3F == stream), None)


def parse_settings(parameters: bytes) -> dict[int, list[int]]:
    """The values listed for each setting, as far as the bytes make sense."""
    settings = {}
    at = 0
    while at + 2 <= len(parameters) and (size := _SETTING_SIZES.get(parameters[at])):
        end = at + 2 + size * parameters[at + 1]
        if end > len(parameters):
            break
        settings[parameters[at]] = [
            int.from_bytes(parameters[i : i + size], "little") for i in range(at + 2, end, size)
        ]
        at = end
    return settings


def choose_settings(offer: bytes) -> bytes:
    """The parameters of a start: one value of each setting on offer, as near 25 Hz as can be."""
    chosen = b""
    for setting, values in parse_settings(offer).items():
        if setting in _WANTED and values:
            value = min((abs(value - _WANTED[setting]), value) for value in values)[1]
            chosen += bytes([setting, 1]) + value.to_bytes(_SETTING_SIZES[setting], "little")
    return chosen


def parse_acceleration(frame_type: int, data: bytes, factor: float) -> Floats:
    """Rows of x, y, z in g. An unknown type of frame gives none."""
    if frame_type in (_COMPRESSED_G, _COMPRESSED_MILLI_G):
        return _decompress(data) * (factor if frame_type == _COMPRESSED_G else factor / 1000)
    size = frame_type + 1
    whole = len(data) - len(data) % (3 * size) if size <= 3 else 0
    values = [
        int.from_bytes(data[i : i + size], "little", signed=True) for i in range(0, whole, size)
    ]
    return np.array(values, np.float64).reshape(-1, 3) / 1000


def _decompress(data: bytes) -> Floats:
    """A first sample, then blocks of differences: a width in bits, a count, and the bits."""
    if len(data) < 6:
        return np.empty((0, 3))
    steps = list(struct.unpack_from("<3h", data))
    at = 6
    while at + 2 <= len(data) and len(steps) < 3 * _MOST_SAMPLES:
        width, count = data[at], 3 * data[at + 1]
        end = at + 2 + math.ceil(width * count / 8)
        if width > 32 or end > len(data):
            break
        bits = int.from_bytes(data[at + 2 : end], "little")
        mask, sign = (1 << width) - 1, 1 << width >> 1
        steps += [((bits >> i * width & mask) ^ sign) - sign for i in range(count)]
        at = end
    return np.array(steps, np.float64).reshape(-1, 3).cumsum(axis=0)


class PolarDecoder:
    """A sensor's clock is usually wrong, so only the differences between its times are used."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._rate_hz = float(_WANTED[_RATE])
        self._factor = 1.0
        self._frame_ns = 0
        self._motion = SampleClock(late_s=2)
        self._beats = SampleClock(early_s=0, late_s=_BEAT_LEAD_S)

    def configure(self, parameters: bytes) -> None:
        """Take the rate from the accelerometer's start, or the scale from the answer to it."""
        settings = parse_settings(parameters)
        if any(rates := settings.get(_RATE, [])[:1]):
            self._rate_hz = float(rates[0])
        for bits in settings.get(_FACTOR, [])[:1]:
            (factor,) = struct.unpack("<f", bits.to_bytes(4, "little"))
            self._factor = factor if 0 < factor < math.inf else 1.0

    def feed(self, frame: bytes, arrived_s: float) -> list[Block]:
        if len(frame) < _HEADER.size:
            return []
        _, time_ns, frame_type = _HEADER.unpack_from(frame)
        stream, data = stream_of(frame), frame[_HEADER.size :]
        if stream is Stream.ACC:
            xyz_g = parse_acceleration(frame_type, data, self._factor)
            return self._moved(xyz_g, time_ns, arrived_s) if len(xyz_g) else []
        if stream is Stream.PPI and frame_type == 0:
            return self._beat(data, arrived_s)
        return []

    def _moved(self, xyz_g: Floats, time_ns: int, arrived_s: float) -> list[Block]:
        since_s, self._frame_ns = (time_ns - self._frame_ns) / 1e9, time_ns
        nominal_s = len(xyz_g) / self._rate_hz
        length_s = since_s if abs(since_s / nominal_s - 1) < 0.2 else nominal_s
        span_s = since_s if length_s < since_s < 60 else length_s  # longer if frames were lost
        end_s = self._motion.place(span_s, arrived_s) + span_s
        time_s = end_s + np.arange(1 - len(xyz_g), 1) * (length_s / len(xyz_g))
        return [Motion(time_s, xyz_g, self._source)]

    def _beat(self, data: bytes, arrived_s: float) -> list[Block]:
        beats = list(_BEAT.iter_unpack(data[: len(data) - len(data) % _BEAT.size]))
        if not beats:
            return []
        _, intervals, _, flags = np.array(beats).T
        ends_s = intervals.cumsum() / 1000  # an invalid beat still takes up its time
        time_s = self._beats.place(float(ends_s[-1]), arrived_s + _BEAT_LEAD_S) + ends_s
        valid = (flags & _INVALID_BEAT == 0) & (intervals > 0)
        rr_ms = intervals[valid].astype(np.float64)
        return [Beats(time_s[valid], rr_ms, self._source)] if len(rr_ms) else []
