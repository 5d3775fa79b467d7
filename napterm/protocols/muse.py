"""Muse 2 and Muse S notifications: 20 big-endian bytes that begin with a 16-bit counter.

The Athena packs its samples otherwise, but shares the commands, the electrodes and the rates.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Block, Eeg, Motion
from napterm.protocols.sample_clock import SampleClock

EEG_HZ = 256.0
MOTION_HZ = 52.0
G_PER_COUNT = 2 / 32768
MICROVOLTS_PER_COUNT = 1000 / 2048
CLIP_UV = 2047 * MICROVOLTS_PER_COUNT

_PACKET_SIZE = 20
_EEG_SAMPLES, _MOTION_SAMPLES = 12, 3
_MOST_UNPAIRED = 8
_QUALITY_MEMORY = 1200  # samples: about 5 s


class Channel(StrEnum):
    """The part of a characteristic's UUID that tells it from the others."""

    CONTROL = "0001"
    TP9 = "0003"
    AF7 = "0004"
    AF8 = "0005"
    TP10 = "0006"
    MOTION = "000a"
    TELEMETRY = "000b"
    ATHENA = "0013"
    ATHENA_MORE = "0014"

    @property
    def uuid(self) -> str:
        return f"273e{self.value}-4c4d-454d-96be-f03bac821358"


ELECTRODES = (Channel.TP9, Channel.AF7, Channel.AF8, Channel.TP10)
# Each forehead electrode against the opposite ear, as in a sleep laboratory. Against the headband's
# own reference, which is on the forehead too, slow waves and spindles nearly cancel.
PAIRS = ((1, 3), (2, 0))  # places in ELECTRODES


def command(text: str) -> bytes:
    return bytes([len(text) + 1]) + text.encode() + b"\n"


def unpack_counts(packed: bytes) -> NDArray[np.int32]:
    """Two unsigned 12-bit samples from every three bytes."""
    a, b, c = np.frombuffer(packed, np.uint8).reshape(-1, 3).T.astype(np.int32)
    return np.column_stack([a << 4 | b >> 4, (b & 15) << 8 | c]).ravel()


class Montage:
    """Makes one EEG channel from the first of `leads`, or from another if that is much cleaner.

    A lead is one electrode, or one less another. `quality` is the recent share of packets in which
    the lead in use did not saturate.
    """

    def __init__(self, bits: int, uv_per_count: float, leads: Sequence[Sequence[int]]) -> None:
        self._zero = 1 << bits - 1
        self._uv_per_count = uv_per_count
        self.clip_uv = (self._zero - 1) * uv_per_count
        self._leads = np.array(leads)
        self._clean = np.ones(len(leads))
        self._lead = 0

    @property
    def quality(self) -> float:
        return float(self._clean[self._lead])

    def derive(self, counts: NDArray[np.int32]) -> NDArray[np.float32]:
        """Microvolts, from unsigned counts by packet, electrode and sample."""
        levels = counts[:, self._leads] - self._zero
        saturated = ((levels == -self._zero) | (levels == self._zero - 1)).any(axis=2)
        weight = counts.shape[2] / _QUALITY_MEMORY
        weights = weight * (1 - weight) ** np.arange(len(counts))[::-1]
        self._clean += weights @ (~saturated.any(axis=2) - self._clean)
        if self._clean.max() > self.quality + 0.5:
            self._lead = int(self._clean.argmax())
        difference = np.subtract.reduce(levels[:, self._lead], axis=1)
        microvolts = np.clip(difference * self._uv_per_count, -self.clip_uv, self.clip_uv)
        # One saturated electrode spoils the difference, so the result must show it.
        clipped = np.copysign(self.clip_uv, microvolts)
        microvolts = np.where(saturated[:, self._lead], clipped, microvolts)
        return np.asarray(microvolts, np.float32).ravel()


class MuseDecoder:
    """`feed` each notification as it comes, and `take` the samples now and then."""

    def __init__(self, source: str) -> None:
        self.battery_percent: int | None = None
        self._source = source
        self._unpaired: dict[int, dict[Channel, bytes]] = {}
        self._eeg: list[tuple[int, bytes]] = []
        self._motion: list[tuple[int, bytes]] = []
        self._eeg_times = PacketClock(_EEG_SAMPLES / EEG_HZ, 0x10000)
        self._motion_times = PacketClock(_MOTION_SAMPLES / MOTION_HZ, 0x10000)
        self._montage = Montage(12, MICROVOLTS_PER_COUNT, PAIRS)

    @property
    def quality(self) -> float:
        return self._montage.quality

    def feed(self, channel: Channel, packet: bytes) -> None:
        counter, body = int.from_bytes(packet[:2]), packet[2:]
        if channel is Channel.TELEMETRY and len(body) >= 2:
            self.battery_percent = min(round(int.from_bytes(body[:2]) / 512), 100)
        elif channel is Channel.MOTION and len(packet) == _PACKET_SIZE:
            self._motion.append((counter, body))
        elif channel in ELECTRODES and len(packet) == _PACKET_SIZE:
            bodies = self._unpaired.setdefault(counter, {})
            bodies[channel] = body
            if len(bodies) == len(ELECTRODES):
                self._eeg.append((counter, b"".join(bodies[each] for each in ELECTRODES)))
                del self._unpaired[counter]
            elif len(self._unpaired) > _MOST_UNPAIRED:
                del self._unpaired[next(iter(self._unpaired))]

    def take(self, now_s: float) -> list[Block]:
        blocks: list[Block] = []
        for start_s, bodies in self._eeg_times.runs(self._eeg, now_s):
            counts = unpack_counts(bodies).reshape(-1, len(ELECTRODES), _EEG_SAMPLES)
            blocks.append(Eeg(start_s, EEG_HZ, self._montage.derive(counts), CLIP_UV, self._source))
        for start_s, bodies in self._motion_times.runs(self._motion, now_s):
            xyz_g = np.frombuffer(bodies, ">i2").reshape(-1, 3) * G_PER_COUNT
            blocks.append(Motion(start_s + np.arange(len(xyz_g)) / MOTION_HZ, xyz_g, self._source))
        self._eeg, self._motion = [], []
        return blocks


class PacketClock:
    """Times numbered packets. A number that is missed leaves a gap of one packet's length."""

    def __init__(self, packet_s: float, wraps_at: int) -> None:
        self._packet_s = packet_s
        self._wraps_at = wraps_at
        self._wild_step = min(wraps_at // 2, 0x100)
        self._clock = SampleClock()
        self._counter: int | None = None

    def runs(
        self, packets: Sequence[tuple[int, bytes]], now_s: float
    ) -> Iterator[tuple[float, bytes]]:
        """The start and the joined bodies of each unbroken run."""
        runs: list[tuple[int, list[bytes]]] = []
        slots = 0
        for counter, body in packets:
            step = 1 if self._counter is None else (counter - self._counter) % self._wraps_at
            self._counter = counter
            if not step:
                continue
            slots += step if step < self._wild_step else 2  # a restart, or for the clock to tell
            if step != 1 or not runs:
                runs.append((slots - 1, []))
            runs[-1][1].append(body)
        if runs:
            start_s = self._clock.place(slots * self._packet_s, now_s)
            for slot, bodies in runs:
                yield start_s + slot * self._packet_s, b"".join(bodies)
