"""Muse S Athena notifications: little-endian packets, each a mix of blocks from its sensors.

A packet has a header of 9 bytes, the first of which is its length. A block is a tag, a counter of
its own for each tag, 3 bytes to ignore, and as much data as the tag implies.
"""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Block, Eeg, Motion
from napterm.protocols.muse import (
    EEG_HZ,
    ELECTRODES,
    G_PER_COUNT,
    MOTION_HZ,
    PAIRS,
    Channel,
    Montage,
    PacketClock,
)

MICROVOLTS_PER_COUNT = 1450 / 16383
DATA = (Channel.ATHENA, Channel.ATHENA_MORE)
INPUTS = (*(each.name for each in ELECTRODES), "AUX1", "AUX2", "AUX3", "AUX4")

_PACKET_HEADER, _BLOCK_HEADER = 9, 5
_EEG_BITS, _EEG_VALUES, _MOTION_SAMPLES = 14, 16, 3
_EEG_INPUTS = {0x11: 4, 0x12: 8}
_MOTION, _BATTERY, _LONG_BATTERY = 0x47, 0x98, 0x88
_UNUSED_SIZES = {0x34: 30, 0x35: 40, 0x36: 40, 0x53: 24}  # the optical sensors, and one unknown
_SIZES = {**dict.fromkeys(_EEG_INPUTS, 28), _MOTION: 36, _BATTERY: 20, **_UNUSED_SIZES}
_STATED_PERCENT = re.compile(rb'"bp"\s*:\s*(\d{1,3}(?:\.\d*)?)\s*[,}]')
_REPLY_MEMORY = 64


def split_blocks(notification: bytes) -> tuple[list[tuple[int, int, bytes]], bool]:
    """The tag, counter and data of each block, and whether every byte was understood."""
    blocks: list[tuple[int, int, bytes]] = []
    whole = bool(notification)
    while notification:
        length = notification[0]
        if not _PACKET_HEADER + _BLOCK_HEADER <= length <= len(notification):
            return blocks, False
        rest, notification = notification[_PACKET_HEADER:length], notification[length:]
        while rest:
            tag, data = rest[0], rest[_BLOCK_HEADER:]
            size = max(len(data), 2) if tag == _LONG_BATTERY else _SIZES.get(tag)
            if size is None or size > len(data):
                whole = False  # blocks carry no length, so the next one cannot be found
                break
            blocks.append((tag, rest[1], data[:size]))
            rest = data[size:]
    return blocks, whole


def unpack_counts(packed: bytes) -> NDArray[np.int32]:
    """Unsigned 14-bit samples, least significant bit first."""
    bits = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
    return bits.reshape(-1, _EEG_BITS) @ (1 << np.arange(_EEG_BITS, dtype=np.int32))


class AthenaDecoder:
    """`feed` each notification as it comes, and `take` the samples now and then.

    `leads` are as for `Montage`, by their places in `INPUTS`. `inputs` is the most that the EEG
    has had, and `unread` counts the notifications that were not understood to their end.
    """

    def __init__(self, source: str, leads: Sequence[Sequence[int]] = PAIRS) -> None:
        self.inputs = self.unread = 0
        self._source = source
        self._montage = Montage(_EEG_BITS, MICROVOLTS_PER_COUNT, leads)
        self._clocks = {
            tag: PacketClock(_EEG_VALUES / inputs / EEG_HZ, 0x100)
            for tag, inputs in _EEG_INPUTS.items()
            if inputs > max(map(max, leads))
        }
        self._clocks[_MOTION] = PacketClock(_MOTION_SAMPLES / MOTION_HZ, 0x100)
        self._waiting: dict[int, list[tuple[int, bytes]]] = {}
        self._reply = b""
        self._stated_percent: float | None = None
        self._charge: int | None = None
        self._charge_per_percent: int | None = None

    @property
    def quality(self) -> float:
        return self._montage.quality

    @property
    def battery_percent(self) -> int | None:
        percent = self._stated_percent
        if self._charge is not None:
            percent = self._charge / (self._charge_per_percent or 256)
        return None if percent is None else min(round(percent), 100)

    def feed(self, channel: Channel, notification: bytes) -> None:
        if channel is Channel.CONTROL and notification:
            self._hear(notification[1 : 1 + notification[0]])
        elif channel in DATA:
            blocks, whole = split_blocks(notification)
            self.unread += not whole
            for tag, counter, data in blocks:
                self.inputs = max(self.inputs, _EEG_INPUTS.get(tag, 0))
                if tag in self._clocks:
                    self._waiting.setdefault(tag, []).append((counter, data))
                elif tag in (_BATTERY, _LONG_BATTERY):
                    self._note_charge(int.from_bytes(data[:2], "little"))

    def take(self, now_s: float) -> list[Block]:
        waiting, self._waiting = self._waiting, {}
        return [
            self._block(tag, start_s, data)
            for tag, numbered in waiting.items()
            for start_s, data in self._clocks[tag].runs(numbered, now_s)
        ]

    def _block(self, tag: int, start_s: float, data: bytes) -> Block:
        if tag == _MOTION:  # the gyroscope's three values follow the accelerometer's
            xyz_g = np.frombuffer(data, "<i2").reshape(-1, 6)[:, :3] * G_PER_COUNT
            return Motion(start_s + np.arange(len(xyz_g)) / MOTION_HZ, xyz_g, self._source)
        inputs = _EEG_INPUTS[tag]
        counts = unpack_counts(data).reshape(-1, _EEG_VALUES // inputs, inputs).swapaxes(1, 2)
        microvolts = self._montage.derive(counts)
        return Eeg(start_s, EEG_HZ, microvolts, self._montage.clip_uv, self._source)

    def _hear(self, piece: bytes) -> None:
        """Replies to commands are JSON in pieces."""
        reply = self._reply + piece
        if stated := _STATED_PERCENT.findall(reply):
            self._stated_percent = float(stated[-1])
        self._reply = reply[-_REPLY_MEMORY:]

    def _note_charge(self, charge: int) -> None:
        """Drivers disagree on its scale, so the percentage stated at the start settles that."""
        self._charge, stated = charge, self._stated_percent
        if stated is not None and not self._charge_per_percent:
            self._charge_per_percent = min(256, 512, key=lambda per: abs(charge / per - stated))
