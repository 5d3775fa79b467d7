"""What a driver tells the supervisor about one device: its samples, quality and battery."""

import asyncio
import math
from collections.abc import Callable, Iterable

from napterm.clock import Clock
from napterm.device_kinds import SERVICES
from napterm.model import samples
from napterm.model.devices import DeviceSpec, DeviceState, DeviceStatus
from napterm.model.samples import Block, Contact, HeartRate
from napterm.sources.transport.connection import SILENT, Connection
from napterm.wording import plain

_LOW_BATTERY_PERCENT = 10
_LONGEST_NAME = 60

_NO_PULSE = "It finds no pulse. Wear it snugly on bare skin, and wet a chest strap's electrodes."
_WARMING_UP = "It is warming up, which takes about a minute. Keep it on, and keep your arm still."
_POOR_CONTACT = (
    "The electrodes have poor contact. Move hair aside, dampen the skin under them, and check "
    "the contact at the ear."
)
_LOW_BATTERY = "Its battery is nearly empty. Charge it or change the cell."


class Link(Connection):
    """A connection that carries samples.

    A driver calls `opened` once the link is up and then `emit`s. It may set `name`,
    `battery_percent`, `eeg_quality`, `dozing`, and `advice` on something the user should mend.
    Until `warm_s`, a missing pulse is put down to warming up.
    """

    def __init__(
        self, spec: DeviceSpec, clock: Clock, radio: asyncio.Lock, on_block: Callable[[Block], None]
    ) -> None:
        super().__init__(spec.address, clock, radio, SERVICES)
        self.spec = spec
        self.source = str(spec)
        self.battery_percent: int | None = None
        self.eeg_quality: float | None = None
        self.dozing = False
        self.warm_s = -math.inf
        self._on_block = on_block
        self._heart_quality: float | None = None
        self._emitted_s: dict[tuple[type, str], float] = {}

    def emit(self, blocks: Iterable[Block]) -> None:
        """Pass samples on, except any that are no newer than the last of their kind."""
        flowing = False
        for block in blocks:
            flowing = True
            self._note_quality(block)
            stream = (type(block), block.sensor if isinstance(block, Contact) else "")
            emitted_s = self._emitted_s.get(stream, -math.inf)
            if samples.first_s(block) <= emitted_s:
                block = samples.split(block, emitted_s)[1]
            if samples.size(block):
                self._emitted_s[stream] = samples.last_s(block)
                self._on_block(block)
        if flowing:
            self._flowed()

    def status(self) -> DeviceStatus:
        state = self._state()
        qualities = [q for q in (self._heart_quality, self.eeg_quality) if q is not None]
        problem = self._problem(state)
        return DeviceStatus(
            kind=self.spec.kind,
            address=self.spec.address,
            name=safe_name(self.name),
            state=state,
            quality=min(qualities) if qualities and state is DeviceState.STREAMING else None,
            battery_percent=self.battery_percent,
            problem=problem and plain(problem),
            dozing=self.dozing,
        )

    def _note_quality(self, block: Block) -> None:
        if isinstance(block, HeartRate):
            self._heart_quality = float(block.bpm[-1] > 0)
        elif isinstance(block, Contact) and block.sensor == "eeg":
            self.eeg_quality = float(block.quality[-1])
        elif isinstance(block, Contact) and not block.quality[-1]:
            self._heart_quality = 0.0

    def _closed(self) -> None:
        super()._closed()
        self.eeg_quality = self._heart_quality = None
        self.warm_s = -math.inf

    def _problem(self, state: DeviceState) -> str | None:
        paused = state is DeviceState.SILENT and self._heart_quality is not None
        if (paused or self._heart_quality == 0) and self.clock.now() < self.warm_s:
            return _WARMING_UP
        if state is DeviceState.SILENT:
            return self.advice or SILENT
        if state is not DeviceState.STREAMING:
            return self.advice or (str(self.failure) if self.failure else None)
        if self._heart_quality == 0:
            return _NO_PULSE
        if self.eeg_quality is not None and self.eeg_quality < 0.7:
            return _POOR_CONTACT
        if self.battery_percent is not None and self.battery_percent <= _LOW_BATTERY_PERCENT:
            return self.advice or _LOW_BATTERY
        return self.advice


def safe_name(name: str) -> str:
    """A name that a device gave itself, made fit to show."""
    return plain(name.strip("\0 ")[:_LONGEST_NAME])
