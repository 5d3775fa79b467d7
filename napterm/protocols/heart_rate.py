"""The Bluetooth Heart Rate Measurement, which every strap and broadcasting watch sends."""

import numpy as np

from napterm.model.samples import Beats, Block, Contact, HeartRate
from napterm.protocols.sample_clock import SampleClock

_WIDE_BPM, _TOUCHING, _REPORTS_CONTACT, _HAS_ENERGY, _HAS_INTERVALS = 1, 2, 4, 8, 16
_LONGEST_BEAT_MS = 4000


class HeartRateDecoder:
    """Packets carry no time, so each beat is placed one interval after the one before."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._clock = SampleClock(early_s=0, late_s=2)

    def feed(self, packet: bytes, arrived_s: float) -> list[Block]:
        """Nothing if the packet ends before its pulse does. A cut-off interval is left out."""
        flags = packet[0] if packet else 0
        bpm_end = 3 if flags & _WIDE_BPM else 2
        if len(packet) < bpm_end:
            return []
        time_s = np.array([arrived_s])
        bpm = int.from_bytes(packet[1:bpm_end], "little")
        blocks: list[Block] = [HeartRate(time_s, np.array([float(bpm)]), self._source)]
        if flags & _REPORTS_CONTACT:
            quality = np.array([1.0 if flags & _TOUCHING else 0.0])
            blocks.append(Contact(time_s, quality, "heart", self._source))
        rest = packet[bpm_end + (2 if flags & _HAS_ENERGY else 0) :]
        rr_ms = np.frombuffer(rest, "<u2", len(rest) // 2) / 1024 * 1000
        rr_ms = rr_ms[(rr_ms > 0) & (rr_ms <= _LONGEST_BEAT_MS)]
        if flags & _HAS_INTERVALS and len(rr_ms):
            ends_s = rr_ms.cumsum() / 1000
            start_s = self._clock.place(float(ends_s[-1]), arrived_s)
            blocks.append(Beats(start_s + ends_s, rr_ms, self._source))
        return blocks
