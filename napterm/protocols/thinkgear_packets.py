"""Finds NeuroSky ThinkGear packets in a stream of bytes.

A packet is AA AA, a length, that many bytes of rows, and the inverted low byte of their sum.
"""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache

import numpy as np
from numpy.typing import NDArray

_SYNC = b"\xaa\xaa"
_LONGEST_PAYLOAD = 169
_RAW_HEAD = b"\xaa\xaa\x04\x80\x02"
_RAW_SIZE = 8
_LONGEST_RUN = 520  # a little more than lies between two summaries
# One false start in 256 passes the checksum. It gives itself away by the packets it swallows.
_SWALLOWED_HEAD = re.compile(rb"\xaa\xaa(?:\x04\x80\x02|\x20\x02)")

_POOR_SIGNAL, _EXTENDED, _RAW, _FLOAT_POWERS, _POWERS = 0x02, 0x55, 0x80, 0x81, 0x83
_WITHOUT_LENGTH = (0xBA, 0xBC)  # sent by a MindWave Mobile as it starts, with one value byte


class Dongle(Enum):
    IDLE = auto()
    SEARCHING = auto()
    CONNECTED = auto()


_DONGLE_ROWS = {0xD0: Dongle.CONNECTED, 0xD1: Dongle.IDLE, 0xD2: Dongle.IDLE, 0xD4: Dongle.IDLE}


@dataclass(frozen=True, slots=True)
class Summary:
    """The rows that come once a second, after `position` raw samples of the whole stream.

    `powers` holds eight big-endian numbers: of three bytes each, or floats of four.
    """

    position: int
    poor_signal: int | None
    powers: bytes | None


@dataclass(frozen=True)
class Rows:
    """Runs of raw samples in the chip's counts, and the summaries between them."""

    raw: list[NDArray[np.int16]] = field(default_factory=list)
    summaries: list[Summary] = field(default_factory=list)


class PacketParser:
    """Gives the same rows however the bytes are chunked, and holds back less than one packet.

    `dongle` is the last state that a MindWave USB dongle reported, if the stream comes from one.
    """

    def __init__(self) -> None:
        self.packets = 0
        self.raw_samples = 0
        self.skipped_bytes = 0
        self.dongle: Dongle | None = None
        self._held = b""

    def feed(self, chunk: bytes, *, last: bool = False) -> Rows:
        """With `last`, an unfinished packet counts as damage and is not waited for."""
        data = self._held + chunk
        rows = Rows()
        at = 0
        while at < len(data):
            used = self._raw_run(data, at, rows) or self._packet(data, at, rows)
            if used is None and not last:
                break
            if not used:
                sync = data.find(_SYNC, at + 1)
                used = (sync if sync >= 0 else max(at + 1, len(data) - 1)) - at
                self.skipped_bytes += used
            at += used
        self._held = data[at:]
        return rows

    def _raw_run(self, data: bytes, at: int, rows: Rows) -> int:
        """Take the good raw packets that start at `at` in one go, and return their size."""
        count = min((len(data) - at) // _RAW_SIZE, _LONGEST_RUN)
        if not count or not data.startswith(_RAW_HEAD, at):
            return 0
        values = np.ndarray(count, ">i2", data, at + len(_RAW_HEAD), _RAW_SIZE).astype(np.int16)
        bad = _every_raw_packet().take(values) != np.frombuffer(data, np.uint64, count, at)
        first_bad = int(bad.argmax())
        if bad[first_bad]:
            count = first_bad
            values = values[:count].copy()
        if count:
            rows.raw.append(values)
        self.packets += count
        self.raw_samples += count
        return count * _RAW_SIZE

    def _packet(self, data: bytes, at: int, rows: Rows) -> int | None:
        """Take the packet at `at` and return its size: 0 if there is none, None if unfinished."""
        if not _SYNC.startswith(data[at : at + 2]):
            return 0
        if at + 2 >= len(data):
            return None
        length = data[at + 2]
        end = at + 3 + length
        if length > _LONGEST_PAYLOAD or _SWALLOWED_HEAD.search(data, at + 3, end):
            return 0
        if end >= len(data):
            return None
        payload = data[at + 3 : end]
        if ~sum(payload) & 0xFF != data[end]:
            return 0
        self.packets += 1
        self._read_rows(payload, rows)
        return length + 4

    def _read_rows(self, payload: bytes, rows: Rows) -> None:
        poor_signal = powers = None
        extended = False
        at = 0
        while at + 1 < len(payload):
            code = payload[at]
            at += 1
            if code == _EXTENDED:
                extended = True
                continue
            length = 1
            if code >= 0x80 and code not in _WITHOUT_LENGTH:
                length = payload[at]
                at += 1
            value = payload[at : at + length]
            at += length
            if extended or len(value) < length:
                extended = False
            elif code == _POOR_SIGNAL:
                poor_signal = value[0]
            elif (code, length) in ((_POWERS, 24), (_FLOAT_POWERS, 32)):
                powers = value
            elif code == _RAW and length == 2:
                rows.raw.append(np.frombuffer(value, ">i2").astype(np.int16))
                self.raw_samples += 1
            elif code in _DONGLE_ROWS:
                searching = code == 0xD4 and value == b"\x01"
                self.dongle = Dongle.SEARCHING if searching else _DONGLE_ROWS[code]
        if poor_signal is not None or powers is not None:
            rows.summaries.append(Summary(self.raw_samples, poor_signal, powers))


def raw_packets(values: NDArray[np.int16]) -> bytes:
    """One raw packet for each sample."""
    return _every_raw_packet().take(values).tobytes()


def packet(payload: bytes) -> bytes:
    return _SYNC + bytes([len(payload), *payload, ~sum(payload) & 0xFF])


@cache
def _every_raw_packet() -> NDArray[np.uint64]:
    """The 8 bytes of the packet that carries each sample. Negative samples index from the end."""
    packets = np.empty((256, 256, _RAW_SIZE), np.uint8)
    low = np.arange(256, dtype=np.uint8)
    high = low[:, None]
    packets[..., :5] = tuple(_RAW_HEAD)
    packets[..., 5] = high
    packets[..., 6] = low
    packets[..., 7] = ~(high + low + (_RAW + 2))
    return packets.view(np.uint64).ravel()
