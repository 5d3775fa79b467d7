"""ThinkGear headsets with a Bluetooth address: classic serial (RFCOMM), or a BLE serial bridge."""

import sys

from napterm.protocols.thinkgear import ThinkGearDecoder
from napterm.sources.link import BATCH_S, DeviceError, Link
from napterm.sources.transport import bluez, gatt, rfcomm
from napterm.sources.transport.problems import bluetooth_problem
from napterm.sources.transport.radio import NotFoundError

# The characteristics on which bridges notify: HM-10, Nordic UART, Microchip's transparent UART.
_BRIDGES = (
    "0000ffe1-0000-1000-8000-00805f9b34fb",
    "6e400003-b5a3-f393-e0a9-e50e24dcca9e",
    "49535343-1e4d-4bd9-ba61-23c647249616",
)
_NO_BRIDGE = (
    "This headset sends no ThinkGear data over Bluetooth LE. If it is a MindWave Mobile, pair it "
    "in `bluetoothctl` (PIN 0000) and take its address from `napterm scan`."
)


async def run(link: Link) -> None:
    """An address does not tell the two apart, so BLE is tried first unless BlueZ knows better."""
    paired = await bluez.serial_devices()
    if link.spec.address not in paired:
        try:
            await _over_bridge(link)
        except NotFoundError:
            if sys.platform != "linux" or "bridge" in link.hints:
                raise
    link.name = paired.get(link.spec.address) or link.name
    await _over_rfcomm(link)


async def _over_bridge(link: Link) -> None:
    decoder = ThinkGearDecoder(link.source)
    received = bytearray()
    async with gatt.connect(link) as session:
        bridge = next(filter(session.has, _BRIDGES), None)
        if bridge is None:
            raise DeviceError(_NO_BRIDGE)
        link.hints["bridge"] = True
        link.opened()
        await session.subscribe(bridge, received.extend)
        while True:
            await session.wait(BATCH_S)
            link.emit(decoder.feed(bytes(received), link.clock.now()))
            received.clear()


async def _over_rfcomm(link: Link) -> None:
    decoder = ThinkGearDecoder(link.source)
    if problem := await bluetooth_problem():
        raise DeviceError(problem)
    async with link.radio:
        connection = await rfcomm.connect(link.spec.address)
    with connection:
        link.opened()
        while True:
            await link.clock.sleep(BATCH_S)
            link.emit(decoder.feed(rfcomm.read(connection), link.clock.now()))
