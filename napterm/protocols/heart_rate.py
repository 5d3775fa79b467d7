"""The Bluetooth Heart Rate Measurement, which every strap and broadcasting watch sends."""

import struct
from dataclasses import dataclass

import numpy as np

from napterm.model.samples import Beats, Block, Contact, HeartRate
from napterm.protocols.sample_clock import SampleClock

_WIDE_BPM, _TOUCHING, _REPORTS_CONTACT, _HAS_ENERGY, _HAS_INTERVALS = 1, 2, 4, 8, 16
_LONGEST_BEAT_MS = 4000


@dataclass(frozen=True)
class Measurement:
    """`bpm` is 0 for no reading. `touching` is None when the sensor does not say."""

    bpm: int
    touching: bool | None
    rr_ms: tuple[float, ...]


def parse_measurement(packet: bytes) -> Measurement | None:
    """None if the packet ends before its pulse does. A cut-off interval is left out."""
    flags = packet[0] if packet else 0
    bpm_end = 3 if flags & _WIDE_BPM else 2
    if len(packet) < bpm_end:
        return None
    rest = packet[bpm_end + (2 if flags & _HAS_ENERGY else 0) :] if flags & _HAS_INTERVALS else b""
    ticks = struct.unpack_from(f"<{len(rest) // 2}H", rest)
    rr_ms = (tick * 1000 / 1024 for tick in ticks)
    return Measurement(
        bpm=int.from_bytes(packet[1:bpm_end], "little"),
        touching=bool(flags & _TOUCHING) if flags & _REPORTS_CONTACT else None,
        rr_ms=tuple(rr for rr in rr_ms if 0 < rr <= _LONGEST_BEAT_MS),
    )


class HeartRateDecoder:
    """Packets carry no time, so each beat is placed one interval after the one before."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._clock = SampleClock(early_s=0, late_s=2)

    def feed(self, packet: bytes, arrived_s: float) -> list[Block]:
        measurement = parse_measurement(packet)
        if measurement is None:
            return []
        time_s = np.array([arrived_s])
        blocks: list[Block] = [HeartRate(time_s, np.array([float(measurement.bpm)]), self._source)]
        if measurement.touching is not None:
            quality = np.array([float(measurement.touching)])
            blocks.append(Contact(time_s, quality, "heart", self._source))
        if measurement.rr_ms:
            rr_ms = np.array(measurement.rr_ms)
            ends_s = rr_ms.cumsum() / 1000
            start_s = self._clock.place(float(ends_s[-1]), arrived_s)
            blocks.append(Beats(start_s + ends_s, rr_ms, self._source))
        return blocks
