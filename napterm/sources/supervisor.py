"""Keeps every wanted device connected, each in a task of its own."""

import asyncio
import logging
from collections.abc import Callable

from napterm.clock import Clock
from napterm.model.devices import DeviceSpec, DeviceStatus, ScanResult
from napterm.model.samples import Block
from napterm.sources import sim
from napterm.sources.link import Link
from napterm.sources.transport import leftovers
from napterm.sources.transport.errors import DeviceError, UnsupportedError
from napterm.sources.transport.waiting import load

_log = logging.getLogger(__name__)

# Looking for a port costs nothing, but a Bluetooth scan takes air time from a Pi's Wi-Fi.
_PORT_RETRY_S = (0.5, 1.0, 2.0, 3.0)
_RADIO_RETRY_S = (0.5, 1.0, 2.0, 4.0, 8.0, 15.0)


class Supervisor:
    """`on_block` is called on the loop, with samples stamped on `clock` as they were measured.

    The driver of a kind is the module of that name in this package. Its `run(link)` connects
    once and streams until it fails or is cancelled.
    """

    def __init__(self, clock: Clock, on_block: Callable[[Block], None]) -> None:
        self._clock = clock
        self._on_block = on_block
        self._radio = asyncio.Lock()
        self._devices: dict[DeviceSpec, tuple[Link, asyncio.Task[None]]] = {}
        self._leaving: dict[asyncio.Task[None], DeviceSpec | None] = {}
        if addresses := leftovers.noted():
            self._see_out(asyncio.create_task(leftovers.end(addresses, self._radio)), None)

    def connect(self, spec: DeviceSpec, name: str = "") -> None:
        """Start connecting, unless that has been asked for already. Failures go in `statuses`."""
        if spec not in self._devices:
            link = Link(spec, self._clock, self._radio, self._on_block)
            link.name = name
            task = asyncio.create_task(self._supervise(link), name=f"device {spec}")
            self._devices[spec] = (link, task)

    async def disconnect(self, spec: DeviceSpec) -> None:
        if spec in self._devices:
            await asyncio.wait([self._dismiss(spec)])

    def statuses(self) -> list[DeviceStatus]:
        return [link.status() for link, _ in self._devices.values()]

    async def scan(self, seconds: float) -> ScanResult:
        scanner = await load("napterm.sources.scan")
        result: ScanResult = await scanner.scan(self._radio, seconds)
        return result

    async def close(self) -> None:
        """Stop every stream and end every link."""
        for spec in list(self._devices):
            self._dismiss(spec)
        if self._leaving:
            await asyncio.wait(self._leaving)

    def _dismiss(self, spec: DeviceSpec) -> asyncio.Task[None]:
        _, task = self._devices.pop(spec)
        self._see_out(task, spec)
        task.cancel()
        return task

    def _see_out(self, task: asyncio.Task[None], spec: DeviceSpec | None) -> None:
        self._leaving[task] = spec
        task.add_done_callback(self._leaving.pop)

    async def _supervise(self, link: Link) -> None:
        if earlier := [task for task, spec in self._leaving.items() if spec == link.spec]:
            await asyncio.wait(earlier)
        delays_s = _PORT_RETRY_S if link.address.startswith("/") else _RADIO_RETRY_S
        while True:
            failure = await _attempt(link)
            if (task := asyncio.current_task()) and task.cancelling():
                return  # an error on the way out took the place of the cancellation
            if str(failure) != str(link.failure):
                _log.warning("%r: %s", link.source, failure, exc_info=failure.__cause__)
            link.failure = failure
            if isinstance(failure, UnsupportedError):
                return
            link.failures += 1
            await self._clock.sleep(delays_s[min(link.failures, len(delays_s)) - 1])


async def _attempt(link: Link) -> DeviceError:
    """Run the driver until it fails. The failure has a cause only if it was not foreseen."""
    try:
        kind = link.spec.kind
        driver = sim if kind == "sim" else await load(f"napterm.sources.{kind}")
        async with link.attempt():
            await driver.run(link)
    except DeviceError as error:
        return type(error)(str(error))
    except Exception as error:
        failure = DeviceError(
            f"Its driver failed ({type(error).__name__}: {error}). If that goes on, switch the "
            "device off and on."
        )
        failure.__cause__ = error
        return failure
    return DeviceError("The link has ended.")
