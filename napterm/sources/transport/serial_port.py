"""A serial port that is read in batches, and whose baud rate is searched for."""

import asyncio
import termios
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress

from serial import Serial

from napterm.sources.transport.connection import BATCH_S, Connection
from napterm.sources.transport.errors import DeviceError
from napterm.sources.transport.problems import explain_port
from napterm.sources.transport.waiting import in_thread, uninterrupted

_OPEN_LIMIT_S = 15.0
_CALL_LIMIT_S = 2.0
_READ_SIZE = 4096  # all that Linux hands over at once
_MOST_READS = 32
_FAILURES = (OSError, termios.error)  # pyserial lets the second through as it sets up a port


class Port:
    """Only reading is done on the loop: every other call into a serial driver can hang."""

    def __init__(self, link: Connection, serial: Serial, bauds: Sequence[int]) -> None:
        self._link = link
        self._serial = serial
        self._bauds = bauds
        self._searching = True
        self._tries = 0
        self._tried_s = link.clock.now()
        self._heard = False

    async def read(self) -> bytes:
        """Wait for the next batch, which may be empty."""
        await self._link.clock.sleep(BATCH_S)
        chunks: list[bytes] = []
        try:
            while len(chunks) < _MOST_READS and (chunk := self._serial.read(_READ_SIZE)):
                chunks.append(chunk)
        except OSError:
            raise self._lost() from None
        self._heard |= bool(chunks)
        return b"".join(chunks)

    async def write(self, data: bytes) -> None:
        await self._call(lambda: self._serial.write(data))

    async def search(self, understood: bool, listen_s: float, expected: str) -> None:
        """Call after each batch: until one is `understood`, each rate gets `listen_s` in turn.

        The port stays open meanwhile, because opening it resets an Arduino.
        """
        link = self._link
        if not self._searching:
            return
        link.keep()
        if understood:
            self._searching = False
            link.hints["baud"], link.advice = self._serial.baudrate, None
            link.opened()
        elif link.clock.now() - self._tried_s >= listen_s:
            self._tries += 1
            if self._tries == len(self._bauds):
                link.opened()
            if self._tries >= len(self._bauds) and self._heard:
                link.advice = (
                    f"What this port sends is not {expected} at any usual baud rate. Check that "
                    "it is the right port and the right kind of device."
                )
            baud = self._bauds[self._tries % len(self._bauds)]
            await self._call(lambda: setattr(self._serial, "baudrate", baud))
            self._tried_s = link.clock.now()

    async def _call(self, call: Callable[[], object]) -> None:
        try:
            await uninterrupted(in_thread(call), _CALL_LIMIT_S)
        except _FAILURES:
            raise self._lost() from None

    def _lost(self) -> DeviceError:
        return DeviceError(
            f"{self._link.address} was unplugged, or another program reads it too. Plug it "
            "in again, or close that program."
        )


@asynccontextmanager
async def open_port(link: Connection, bauds: Sequence[int]) -> AsyncIterator[Port]:
    """`bauds` are tried in their order, after the one that worked last time."""
    path = link.address
    bauds = sorted(bauds, key=lambda baud: baud != link.hints.get("baud"))
    try:
        async with asyncio.timeout(_OPEN_LIMIT_S):
            serial = await in_thread(
                lambda: Serial(path, bauds[0], timeout=0, write_timeout=1, exclusive=True),
                abandoned=Serial.close,
            )
    except _FAILURES as error:
        raise DeviceError(explain_port(path, error)) from None
    try:
        yield Port(link, serial, bauds)
    finally:
        with suppress(OSError):
            await uninterrupted(in_thread(serial.close), _CALL_LIMIT_S)
