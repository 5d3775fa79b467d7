"""The state of the connection to one address, and the watchdog that ends a silent one."""

import asyncio
import math
import re
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from napterm.clock import Clock
from napterm.model.devices import DeviceState
from napterm.sources.transport.errors import DeviceError, UnsupportedError

BATCH_S = 0.25  # fast streams are decoded this often, which costs far less than at every byte
# A MAC address, or the UUID by which macOS knows a device.
BLUETOOTH_ADDRESS = re.compile(r"([0-9A-F]{2}:){5}[0-9A-F]{2}|[-0-9A-F]{36}", re.IGNORECASE)

_PATIENCE_S = 12.0  # how long a silent link is kept before it is made anew
SILENT = "It is connected but sends nothing. Check that it is switched on, charged and worn."


class Connection:
    """Lasts through all attempts to connect one device. `radio` admits one scan or connect.

    A Bluetooth LE device that is connected already is looked for by its `services`. `advice` is
    on something that the user should mend.
    """

    def __init__(
        self, address: str, clock: Clock, radio: asyncio.Lock, services: Sequence[str]
    ) -> None:
        self.address = address
        self.clock = clock
        self.radio = radio
        self.services = services
        self.name = ""
        self.advice: str | None = None
        self.hints: dict[str, int] = {}  # what has been learned for the next attempt
        self.failure: DeviceError | None = None
        self.failures = 0  # attempts that have ended since data last flowed
        self._open = False
        self._silent_after_s = math.inf
        self._opened_s = self._data_s = -math.inf
        self._watchdog: asyncio.Timeout | None = None

    @asynccontextmanager
    async def attempt(self) -> AsyncIterator[None]:
        """Connect once inside this. It is cancelled if the link stays silent after `opened`."""
        watchdog = asyncio.timeout(None)
        try:
            async with watchdog as self._watchdog:
                yield
        except TimeoutError:
            if watchdog.expired():
                raise DeviceError(self.advice or SILENT) from None
            raise
        finally:
            self._closed()

    def opened(self, silent_after_s: float | None = 3.0) -> None:
        """The link is up, and a longer pause than `silent_after_s` is a fault."""
        self._open = True
        self._opened_s = self.clock.now()
        self._silent_after_s = math.inf if silent_after_s is None else silent_after_s
        self.keep()

    def away(self, problem: str) -> None:
        """For a driver that waits for its device itself: the link is down until `opened`."""
        self._open, self._data_s = False, -math.inf
        self.failure, self.advice = DeviceError(problem), None

    def keep(self, patience_s: float = _PATIENCE_S) -> None:
        """Put off the watchdog: the link is worth keeping, although it may bring no data."""
        if self._watchdog and not self._watchdog.expired() and self._silent_after_s < math.inf:
            deadline_s = self.clock.now() + self._silent_after_s + patience_s
            self._watchdog.reschedule(deadline_s / self.clock.speed)

    def _flowed(self) -> None:
        self._data_s = self.clock.now()
        self.failure, self.failures = None, 0
        self.keep()

    def _closed(self) -> None:
        self._open, self._watchdog, self.advice = False, None, None
        self._data_s = -math.inf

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
