"""NeuroSky ThinkGear bytes to samples: from a live headset, or from a capture of one."""

import math
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napterm.model.bands import EIGHT_BANDS
from napterm.model.samples import Bands, Block, Contact, Eeg, Floats
from napterm.protocols.sample_clock import SampleClock
from napterm.protocols.thinkgear_packets import PacketParser, Rows, Summary

RATE_HZ = 512
MICROVOLTS_PER_COUNT = 1.8 / 4096 / 2000 * 1e6  # nominal: 1.8 V over 12 bits, at a gain of 2000
CLIP_UV = float(np.float32(2047) * np.float32(MICROVOLTS_PER_COUNT))
CONNECT_ANY_HEADSET = b"\xc2"  # for the USB dongle only: a bare chip takes it as configuration

_OFF_HEAD = 200


@dataclass(frozen=True)
class Capture:
    blocks: list[Block]
    packets: int
    skipped_bytes: int


class ThinkGearDecoder:
    """Times a live stream by counting its raw samples, or by arrival if it has none."""

    def __init__(self, source: str) -> None:
        self.parser = PacketParser()
        self._source = source
        self._clock = SampleClock()

    def feed(self, chunk: bytes, arrived_s: float) -> list[Block]:
        before = self.parser.raw_samples
        rows = self.parser.feed(chunk)
        if count := self.parser.raw_samples - before:
            start_s = self._clock.place(count / RATE_HZ, arrived_s)
            times_s = [start_s + (row.position - before) / RATE_HZ for row in rows.summaries]
        else:
            start_s = arrived_s
            seconds = _count_seconds(rows.summaries)
            times_s = [arrived_s - (seconds[-1] - second) for second in seconds]
        return _blocks(rows, start_s, times_s, self._source)


def read_capture(chunks: Iterable[bytes], source: str) -> Capture:
    """A capture has no timestamps: it is timed from 0 by its raw samples, or else its summaries."""
    parser = PacketParser()
    parts = [*map(parser.feed, chunks), parser.feed(b"", last=True)]
    rows = Rows(
        [run for part in parts for run in part.raw],
        [row for part in parts for row in part.summaries],
    )
    times_s = _count_seconds(rows.summaries)
    if times_s and parser.raw_samples > (times_s[-1] - 1) * RATE_HZ / 2:
        times_s = [row.position / RATE_HZ for row in rows.summaries]
    return Capture(_blocks(rows, 0.0, times_s, source), parser.packets, parser.skipped_bytes)


def looks_like_thinkgear(head: bytes) -> bool:
    """Whether the start of a file holds good packets, which chance would not explain."""
    parser = PacketParser()
    rows = parser.feed(head, last=True)
    if not (rows.raw or rows.summaries or parser.dongle):
        return False
    return parser.packets >= 4 or parser.skipped_bytes < len(head) / 2


def contact_quality(poor_signal: ArrayLike) -> Floats:
    """From NeuroSky's figure, which runs from 0 (clean) to 200 (off the head)."""
    quality: Floats = 1 - np.clip(poor_signal, 0, _OFF_HEAD) / _OFF_HEAD
    return quality


def _count_seconds(summaries: Sequence[Summary]) -> list[float]:
    """1, 2, 3...: a new second begins whenever a row comes that the last one already had."""
    seconds = []
    second, had_signal, had_powers = 1.0, False, False
    for row in summaries:
        has_signal, has_powers = row.poor_signal is not None, row.powers is not None
        if (has_signal and had_signal) or (has_powers and had_powers):
            second, had_signal, had_powers = second + 1, False, False
        had_signal |= has_signal
        had_powers |= has_powers
        seconds.append(second)
    return seconds


def _blocks(rows: Rows, start_s: float, times_s: Sequence[float], source: str) -> list[Block]:
    blocks: list[Block] = []
    timed = list(zip(times_s, rows.summaries, strict=True))
    if rows.raw:
        microvolts: NDArray[np.float32] = np.concatenate(rows.raw, dtype=np.float32)
        microvolts *= np.float32(MICROVOLTS_PER_COUNT)
        blocks.append(Eeg(start_s, float(RATE_HZ), microvolts, CLIP_UV, source))
    if powers := [(at_s, _unpack_powers(row.powers)) for at_s, row in timed if row.powers]:
        time_s, power = zip(*powers, strict=True)
        blocks.append(Bands(np.array(time_s), np.array(power, np.float64), EIGHT_BANDS, source))
    if signals := [(at_s, row.poor_signal) for at_s, row in timed if row.poor_signal is not None]:
        time_s, poor = zip(*signals, strict=True)
        blocks.append(Contact(np.array(time_s), contact_quality(poor), "eeg", source))
    return blocks


def _unpack_powers(packed: bytes) -> list[float]:
    if len(packed) == 24:
        return [int.from_bytes(packed[at : at + 3]) for at in range(0, 24, 3)]
    return [power if 0 < power < math.inf else 0 for power in struct.unpack(">8f", packed)]
