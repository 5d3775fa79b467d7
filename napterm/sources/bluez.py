"""Asks BlueZ about classic Bluetooth devices, which bleak does not list."""

import asyncio
import sys
from contextlib import suppress

_SERIAL_PORT_PROFILE = "00001101-0000-1000-8000-00805f9b34fb"
_LIMIT_S = 5.0


async def serial_devices() -> dict[str, str]:
    """The names of the paired devices that offer a serial port, by address."""
    if sys.platform != "linux":
        return {}
    from dbus_fast import BusType, Message, unpack_variants
    from dbus_fast.aio import MessageBus

    request = Message("org.bluez", "/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")
    with suppress(Exception):  # the scan that follows meets the same fault, and names it
        bus = MessageBus(bus_type=BusType.SYSTEM)
        try:
            async with asyncio.timeout(_LIMIT_S):
                await bus.connect()
                reply = await bus.call(request)
        finally:
            bus.disconnect()
        objects = unpack_variants(reply.body[0]).values()
        return {
            device["Address"]: device.get("Alias", "")
            for device in (interfaces.get("org.bluez.Device1", {}) for interfaces in objects)
            if device.get("Paired") and _SERIAL_PORT_PROFILE in device.get("UUIDs", ())
        }
    return {}
