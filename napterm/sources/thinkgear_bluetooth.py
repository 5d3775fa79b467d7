"""ThinkGear headsets with a Bluetooth address: classic serial (RFCOMM), or a BLE serial bridge."""

import errno
import sys

from napterm.protocols.thinkgear import ThinkGearDecoder
from napterm.sources.link import Link
from napterm.sources.transport import bluez, gatt, rfcomm
from napterm.sources.transport.connection import BATCH_S
from napterm.sources.transport.errors import DeviceError, NotFoundError
from napterm.sources.transport.problems import bluetooth_problem, pairing_steps

# The characteristics on which bridges notify: HM-10, Nordic UART, Microchip's transparent UART.
_BRIDGES = (
    "0000ffe1-0000-1000-8000-00805f9b34fb",
    "6e400003-b5a3-f393-e0a9-e50e24dcca9e",
    "49535343-1e4d-4bd9-ba61-23c647249616",
)
_PIN = "0000"
_NO_BRIDGE = (
    "This headset sends no ThinkGear data over Bluetooth LE. If it is a MindWave Mobile, pair it "
    f"and take its address from `napterm scan`. {pairing_steps(pin=_PIN)}"
)
_NOT_ANSWERING = (
    "The headset does not answer. Switch it on, and disconnect it from any phone. A MindWave "
    "Mobile must be paired once. {steps}"
)
_UNPAIRED = (
    "The headset refused the connection. Forget it with `bluetoothctl remove {address}`, and pair "
    "it again. {steps}"
)
_BUSY = "Another program holds the headset. Close it, or run `sudo rfcomm release all`."
_NO_RFCOMM = "This system has no classic Bluetooth serial. Load it with `sudo modprobe rfcomm`."
_CURES = {
    errno.ECONNREFUSED: _UNPAIRED,
    errno.EACCES: _UNPAIRED,
    errno.EBUSY: _BUSY,
    errno.EAFNOSUPPORT: _NO_RFCOMM,
    errno.EPROTONOSUPPORT: _NO_RFCOMM,
}
_DROPPED = "The link to the headset has dropped. Bring it closer, and check its battery."


async def run(link: Link) -> None:
    """An address does not tell the two apart, so BLE is tried first unless BlueZ knows better."""
    paired = await bluez.serial_devices()
    if link.address not in paired:
        try:
            await _over_bridge(link)
        except NotFoundError:
            if sys.platform != "linux" or "bridge" in link.hints:
                raise
    link.name = paired.get(link.address) or link.name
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
    try:
        async with link.radio:
            connection = await rfcomm.connect(link.address)
    except OSError as error:
        cure = _CURES.get(error.errno or 0, _NOT_ANSWERING)
        steps = pairing_steps(link.address, _PIN)
        raise DeviceError(cure.format(address=link.address, steps=steps)) from None
    with connection:
        link.opened()
        while True:
            await link.clock.sleep(BATCH_S)
            try:
                received = rfcomm.read(connection)
            except OSError:
                raise DeviceError(_DROPPED) from None
            link.emit(decoder.feed(received, link.clock.now()))
