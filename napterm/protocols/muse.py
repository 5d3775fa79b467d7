"""Muse 2 and Muse S notifications: 20 big-endian bytes that begin with a 16-bit counter."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Block, Eeg, Motion
from napterm.protocols.sample_clock import SampleClock

EEG_HZ = 256.0
MICROVOLTS_PER_COUNT = 1000 / 2048
CLIP_UV = 2047 * MICROVOLTS_PER_COUNT

_MOTION_HZ = 52.0
_G_PER_COUNT = 2 / 32768
_PACKET_SIZE = 20
_EEG_SAMPLES, _MOTION_SAMPLES = 12, 3
_MOST_UNPAIRED = 8
_QUALITY_MEMORY = 100  # packets: about 5 s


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

    @property
    def uuid(self) -> str:
        return f"273e{self.value}-4c4d-454d-96be-f03bac821358"


# Each forehead electrode against the opposite ear, as in a sleep laboratory. Against the headband's
# own reference, which is on the forehead too, slow waves and spindles nearly cancel.
_PAIRS = ((Channel.AF7, Channel.TP10), (Channel.AF8, Channel.TP9))
ELECTRODES = (Channel.TP9, Channel.AF7, Channel.AF8, Channel.TP10)


def command(text: str) -> bytes:
    return bytes([len(text) + 1]) + text.encode() + b"\n"


def unpack_counts(packed: bytes) -> NDArray[np.int32]:
    """Two unsigned 12-bit samples from every three bytes."""
    a, b, c = np.frombuffer(packed, np.uint8).reshape(-1, 3).T.astype(np.int32)
    return np.column_stack([a << 4 | b >> 4, (b & 15) << 8 | c]).ravel()


class MuseDecoder:
    """`feed` each notification as it comes, and `take` the samples now and then.

    It gives one EEG channel, and changes to the mirror-image pair of electrodes if that is much
    cleaner. `quality` is the recent share of packets in which the pair in use did not saturate.
    """

    def __init__(self, source: str) -> None:
        self.battery_percent: int | None = None
        self._source = source
        self._unpaired: dict[int, dict[Channel, bytes]] = {}
        self._eeg: list[tuple[int, bytes]] = []
        self._motion: list[tuple[int, bytes]] = []
        self._eeg_times = _PacketClock(_EEG_SAMPLES / EEG_HZ)
        self._motion_times = _PacketClock(_MOTION_SAMPLES / _MOTION_HZ)
        self._clean = np.ones(len(_PAIRS))
        self._pair = 0

    @property
    def quality(self) -> float:
        return float(self._clean[self._pair])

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
                self._eeg.append((counter, b"".join(bodies[e] for pair in _PAIRS for e in pair)))
                del self._unpaired[counter]
            elif len(self._unpaired) > _MOST_UNPAIRED:
                del self._unpaired[next(iter(self._unpaired))]

    def take(self, now_s: float) -> list[Block]:
        blocks: list[Block] = []
        for start_s, bodies in self._eeg_times.runs(self._eeg, now_s):
            blocks.append(Eeg(start_s, EEG_HZ, self._derive(bodies), CLIP_UV, self._source))
        for start_s, bodies in self._motion_times.runs(self._motion, now_s):
            xyz_g = np.frombuffer(bodies, ">i2").reshape(-1, 3) * _G_PER_COUNT
            blocks.append(Motion(start_s + np.arange(len(xyz_g)) / _MOTION_HZ, xyz_g, self._source))
        self._eeg, self._motion = [], []
        return blocks

    def _derive(self, bodies: bytes) -> NDArray[np.float32]:
        counts = unpack_counts(bodies).reshape(-1, len(_PAIRS), 2, _EEG_SAMPLES)
        saturated = ((counts == 0) | (counts == 4095)).any(axis=2)
        for packet_clean in ~saturated.any(axis=2):
            self._clean += (packet_clean - self._clean) / _QUALITY_MEMORY
        if self._clean.max() > self.quality + 0.5:
            self._pair = int(self._clean.argmax())
        forehead, ear = counts[:, self._pair, 0], counts[:, self._pair, 1]
        microvolts = np.clip((forehead - ear) * MICROVOLTS_PER_COUNT, -CLIP_UV, CLIP_UV)
        # One saturated electrode spoils the difference, so the result must show it.
        microvolts = np.where(
            saturated[:, self._pair], np.copysign(CLIP_UV, microvolts), microvolts
        )
        return microvolts.astype(np.float32).ravel()


class _PacketClock:
    """Times numbered packets. A number that is missed leaves a gap of one packet's length."""

    def __init__(self, packet_s: float) -> None:
        self._packet_s = packet_s
        self._clock = SampleClock()
        self._counter: int | None = None

    def runs(
        self, packets: Sequence[tuple[int, bytes]], now_s: float
    ) -> Iterator[tuple[float, bytes]]:
        """The start and the joined bodies of each unbroken run."""
        runs: list[tuple[int, list[bytes]]] = []
        slots = 0
        for counter, body in packets:
            step = 1 if self._counter is None else (counter - self._counter) % 0x10000
            self._counter = counter
            if not step:
                continue
            slots += step if step < 0x100 else 2  # a wild step is a restart, not a long gap
            if step != 1 or not runs:
                runs.append((slots - 1, []))
            runs[-1][1].append(body)
        if runs:
            start_s = self._clock.place(slots * self._packet_s, now_s)
            for slot, bodies in runs:
                yield start_s + slot * self._packet_s, b"".join(bodies)
