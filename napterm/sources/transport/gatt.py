"""One connection to a Bluetooth LE device, from finding it to letting it go."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from bleak import BleakClient
from bleak.exc import BleakError

from napterm.sources.transport import leftovers, radio
from napterm.sources.transport.connection import BLUETOOTH_ADDRESS, Connection
from napterm.sources.transport.errors import DeviceError, UnsupportedError
from napterm.sources.transport.problems import adapter_fault, pairing_steps
from napterm.sources.transport.waiting import uninterrupted

# What bleak raises when a device or BlueZ fails. TimeoutError is an OSError.
FAILURES = (BleakError, OSError, EOFError)
PAIRING_STALL_S = 30.0  # a Fitbit or Pixel Watch waits this long for an answer to its request

_CONNECT_LIMIT_S = PAIRING_STALL_S + 5
_CALL_LIMIT_S = 5.0

_DROPPED = "The link has dropped. Bring the sensor closer, and check its battery."
_NO_ADDRESS = (
    "That is not a Bluetooth address, which looks like A0:9E:1A:12:34:56. `napterm scan` lists "
    "those nearby."
)


class Session:
    """Handlers are called on the loop. If one raises, or the link drops, `wait` raises."""

    def __init__(self, link: Connection, client: BleakClient, dropped: asyncio.Event) -> None:
        self._link = link
        self._client = client
        self._ended = dropped
        self._error: Exception | None = None

    @property
    def connected(self) -> bool:
        return self._client.is_connected

    def has(self, uuid: str) -> bool:
        return self._client.services.get_characteristic(uuid) is not None

    async def subscribe(self, uuid: str, handler: Callable[[bytes], None]) -> None:
        def notified(_: object, data: bytearray) -> None:
            try:
                handler(bytes(data))
            except Exception as error:
                self._error = error
                self._ended.set()

        await self._client.start_notify(uuid, notified)

    async def read(self, uuid: str) -> bytes:
        async with asyncio.timeout(_CALL_LIMIT_S):
            return bytes(await self._client.read_gatt_char(uuid))

    async def write(self, uuid: str, data: bytes, *, response: bool) -> None:
        async with asyncio.timeout(_CALL_LIMIT_S):
            await self._client.write_gatt_char(uuid, data, response=response)

    async def wait(self, seconds: float) -> None:
        try:
            async with asyncio.timeout(seconds / self._link.clock.speed):
                await self._ended.wait()
        except TimeoutError:
            return
        raise self._error or DeviceError(_DROPPED)


@asynccontextmanager
async def connect(link: Connection) -> AsyncIterator[Session]:
    address = link.address.upper()
    if not BLUETOOTH_ADDRESS.fullmatch(address):
        raise UnsupportedError(_NO_ADDRESS)
    dropped = asyncio.Event()
    client = None
    try:
        async with link.radio:
            device = await radio.find(link)
            link.name = device.name or link.name
            client = BleakClient(device, lambda _: dropped.set(), timeout=_CONNECT_LIMIT_S)
            await leftovers.note(address)
            async with asyncio.timeout(_CONNECT_LIMIT_S + _CALL_LIMIT_S):
                await client.connect()
        if client.is_connected:
            dropped.clear()  # bleak also reports the tries that it has itself repeated
        yield Session(link, client, dropped)
    except FAILURES as error:
        raise DeviceError(_explain(error, address)) from None
    finally:
        if client:  # even after the link has dropped, or a descriptor leaks
            with suppress(*FAILURES):
                await uninterrupted(_let_go(client, address), _CALL_LIMIT_S)


async def _let_go(client: BleakClient, address: str) -> None:
    await client.disconnect()
    await leftovers.strike_out(address)


def _explain(error: Exception, address: str) -> str:
    if fault := adapter_fault(error):
        return fault
    said = str(error) or "no answer"
    if any(word in said.lower() for word in ("paired", "authenticat", "authoriz", "encrypt")):
        return f"It wants to be paired. {pairing_steps(address)} A watch asks you to confirm."
    return (
        f"The connection failed ({said}). Bring the sensor closer and disconnect it from any "
        "phone. If a Raspberry Pi's Wi-Fi interferes, a USB Bluetooth adapter helps."
    )
