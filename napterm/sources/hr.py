"""The `hr` kind: any Bluetooth LE heart-rate strap or broadcasting watch."""

from collections.abc import Callable
from contextlib import suppress

from napterm.model.samples import Block
from napterm.protocols.heart_rate import HeartRateDecoder
from napterm.sources.link import Link
from napterm.sources.transport import gatt
from napterm.sources.transport.errors import DeviceError

BATTERY_EVERY_S = 600.0

_MEASUREMENT = "00002a37-0000-1000-8000-00805f9b34fb"
_BATTERY_LEVEL = "00002a19-0000-1000-8000-00805f9b34fb"
_SILENT_AFTER_S = 8.0  # some sensors send only every 5 s

_NO_HEART_RATE = (
    "It offers no heart rate. On a watch, switch on heart-rate broadcast or sharing; otherwise "
    "check the address with `napterm scan`."
)


async def run(link: Link) -> None:
    async with gatt.connect(link) as session:
        await start_heart_rate(link, session, link.emit)
        while True:
            await read_battery(link, session)
            await session.wait(BATTERY_EVERY_S)


async def start_heart_rate(
    link: Link, session: gatt.Session, on_blocks: Callable[[list[Block]], None]
) -> None:
    if not session.has(_MEASUREMENT):
        raise DeviceError(_NO_HEART_RATE)
    decoder = HeartRateDecoder(link.source)
    link.opened(_SILENT_AFTER_S)
    link.keep(gatt.PAIRING_STALL_S)
    await session.subscribe(
        _MEASUREMENT, lambda packet: on_blocks(decoder.feed(packet, link.clock.now()))
    )


async def read_battery(link: Link, session: gatt.Session) -> None:
    """Many sensors have no battery service, and a failure here is no reason to reconnect."""
    with suppress(*gatt.FAILURES):
        level = await session.read(_BATTERY_LEVEL)
        link.battery_percent = level[0] if level and level[0] <= 100 else None
