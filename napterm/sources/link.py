"""What a driver tells the supervisor about one device, and the watchdog that it feeds."""

import asyncio
import math
import re
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager

from napterm.clock import Clock
from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.devices import DeviceSpec, DeviceState, DeviceStatus
from napterm.model.samples import Block, Contact, HeartRate
from napterm.wording import plain

BATCH_S = 0.25  # fast streams are decoded this often, which costs far less than at every byte
# A MAC address, or the UUID by which macOS knows a device.
BLUETOOTH_ADDRESS = re.compile(r"([0-9A-F]{2}:){5}[0-9A-F]{2}|[-0-9A-F]{36}", re.IGNORECASE)

_PATIENCE_S = 12.0  # how long a silent link is kept before it is made anew
_LOW_BATTERY_PERCENT = 10
_LONGEST_NAME = 60

_SILENT = "It is connected but sends nothing. Check that it is switched on, charged and worn."
_NO_PULSE = "It finds no pulse. Wear it snugly on bare skin, and wet a chest strap's electrodes."
_POOR_CONTACT = (
    "The electrodes have poor contact. Move hair aside, dampen the skin under them, and check "
    "the contact at the ear."
)
_LOW_BATTERY = "Its battery is nearly empty. Charge it or change the cell."


class DeviceError(NaptermError):
    """An attempt has failed, and the next may not. The message names the cause and the cure."""


class UnsupportedError(DeviceError):
    """No further attempt can succeed."""


class Link:
    """Lasts through all attempts to connect one device. `radio` admits one scan or connect.

    A driver calls `opened` once the link is up and then `emit`s. It may set `name`,
    `battery_percent`, `eeg_quality`, and `advice` on something that the user should mend.
    """

    def __init__(
        self, spec: DeviceSpec, clock: Clock, radio: asyncio.Lock, on_block: Callable[[Block], None]
    ) -> None:
        self.spec = spec
        self.source = str(spec)
        self.clock = clock
        self.radio = radio
        self.name = ""
        self.battery_percent: int | None = None
        self.eeg_quality: float | None = None
        self.advice: str | None = None
        self.hints: dict[str, int] = {}  # what a driver has learned for its next attempt
        self.failure: DeviceError | None = None
        self.failures = 0  # attempts that have ended since data last flowed
        self._on_block = on_block
        self._heart_quality: float | None = None
        self._open = False
        self._silent_after_s = math.inf
        self._opened_s = self._data_s = -math.inf
        self._watchdog: asyncio.Timeout | None = None
        self._emitted_s: dict[tuple[type, str], float] = {}

    @asynccontextmanager
    async def attempt(self) -> AsyncIterator[None]:
        """Run a driver once. It is cancelled if its link stays silent after `opened`."""
        watchdog = asyncio.timeout(None)
        try:
            async with watchdog as self._watchdog:
                yield
        except TimeoutError:
            if watchdog.expired():
                raise DeviceError(self.advice or _SILENT) from None
            raise
        finally:
            self._open, self._watchdog = False, None
            self.advice = self.eeg_quality = self._heart_quality = None
            self._data_s = -math.inf

    def opened(self, silent_after_s: float | None = 3.0) -> None:
        """The link is up, and a longer pause than `silent_after_s` is a fault."""
        self._open = True
        self._opened_s = self.clock.now()
        self._silent_after_s = math.inf if silent_after_s is None else silent_after_s
        self.keep()

    def keep(self, patience_s: float = _PATIENCE_S) -> None:
        """Put off the watchdog: the link is worth keeping, although it may bring no samples."""
        if self._watchdog and not self._watchdog.expired() and self._silent_after_s < math.inf:
            deadline_s = self.clock.now() + self._silent_after_s + patience_s
            self._watchdog.reschedule(deadline_s / self.clock.speed)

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
            self._data_s = self.clock.now()
            self.failure, self.failures = None, 0
            self.keep()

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
        )

    def _note_quality(self, block: Block) -> None:
        if isinstance(block, HeartRate):
            self._heart_quality = float(block.bpm[-1] > 0)
        elif isinstance(block, Contact) and block.sensor == "eeg":
            self.eeg_quality = float(block.quality[-1])
        elif isinstance(block, Contact) and not block.quality[-1]:
            self._heart_quality = 0.0

    def _state(self) -> DeviceState:
        if isinstance(self.failure, UnsupportedError):
            return DeviceState.UNSUPPORTED
        if self._open:
            now_s = self.clock.now()
            if now_s - self._data_s < self._silent_after_s:
                return DeviceState.STREAMING
            if now_s - self._opened_s >= self._silent_after_s:
                return DeviceState.SILENT
        return DeviceState.RECONNECTING if self.failure else DeviceState.CONNECTING

    def _problem(self, state: DeviceState) -> str | None:
        if state is DeviceState.SILENT:
            return self.advice or _SILENT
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
