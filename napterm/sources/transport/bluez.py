"""What bleak does not offer: BlueZ's classic devices, and ending a link that is not our own."""

import asyncio
import sys
from contextlib import suppress
from typing import Any

_DEVICE = "org.bluez.Device1"
_SERIAL_PORT_PROFILE = "00001101-0000-1000-8000-00805f9b34fb"
_LIMIT_S = 5.0


async def serial_devices() -> dict[str, str]:
    """The names of the paired devices that offer a serial port, by address."""
    return {
        device["Address"]: device.get("Alias", "")
        for device in (await _devices()).values()
        if device.get("Paired") and _SERIAL_PORT_PROFILE in device.get("UUIDs", ())
    }


async def disconnect(address: str) -> None:
    for path, device in (await _devices()).items():
        if device.get("Address") == address and device.get("Connected"):
            await _call(path, _DEVICE, "Disconnect")


async def _devices() -> dict[str, dict[str, Any]]:
    """The properties of every device that BlueZ knows, by its path."""
    objects = await _call("/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects") or {}
    return {path: kinds[_DEVICE] for path, kinds in objects.items() if _DEVICE in kinds}


async def _call(path: str, interface: str, member: str) -> Any:
    """None on any failure: the next scan or connect meets the same fault, and names it."""
    if sys.platform != "linux":
        return None
    from dbus_fast import BusType, Message, MessageType, unpack_variants
    from dbus_fast.aio import MessageBus

    with suppress(Exception):
        bus = MessageBus(bus_type=BusType.SYSTEM)
        try:
            async with asyncio.timeout(_LIMIT_S):
                await bus.connect()
                reply = await bus.call(Message("org.bluez", path, interface, member))
        finally:
            bus.disconnect()
        if reply.message_type is MessageType.METHOD_RETURN and reply.body:
            return unpack_variants(reply.body[0])
    return None
