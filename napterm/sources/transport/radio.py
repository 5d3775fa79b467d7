"""Finds Bluetooth LE devices. Callers hold the radio's lock: BlueZ allows a client one scan."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from bleak import BleakAdapter, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from napterm.sources.transport.connection import Connection
from napterm.sources.transport.errors import DeviceError, NotFoundError
from napterm.sources.transport.problems import explain_bluetooth
from napterm.sources.transport.waiting import uninterrupted

_GENERIC_ATTRIBUTE = "1801"  # a service that nearly every device has
_LOOK_S = 4.0
_CALL_LIMIT_S = 8.0
_NO_RSSI = -127

_NOT_FOUND = (
    "It was not found. Put it on or switch it on, bring it closer, and disconnect it from any "
    "phone or watch: most sensors serve only one at a time."
)


@dataclass(frozen=True)
class Sighting:
    device: BLEDevice
    services: tuple[str, ...]
    rssi_dbm: int | None = None


async def find(link: Connection) -> BLEDevice:
    """A device that a crashed program left connected does not advertise, so ask for those too.

    Bleak's list of them goes stale when bluetoothd dies, and only a scan refreshes it. So the list
    comes first only at the first attempt.
    """
    address = link.address.upper()
    first_attempt = not link.failure
    sighting = (await connected(link.services)).get(address) if first_attempt else None
    sighting = sighting or (await listen(_LOOK_S / link.clock.speed, until=address)).get(address)
    sighting = sighting or (await connected(link.services)).get(address)
    if not sighting:
        raise NotFoundError(_NOT_FOUND)
    return sighting.device


async def listen(seconds: float, until: str | None = None) -> dict[str, Sighting]:
    """What advertises within `seconds`, or before the device with the address `until` does."""
    sightings: dict[str, Sighting] = {}
    done = asyncio.Event()

    def note(device: BLEDevice, data: AdvertisementData) -> None:
        rssi_dbm = None if data.rssi == _NO_RSSI else data.rssi
        sightings[device.address.upper()] = Sighting(device, tuple(data.service_uuids), rssi_dbm)
        if until in sightings:
            done.set()

    try:
        scanner = BleakScanner(note)
        try:
            # Cut short, a start or stop would leave BlueZ scanning, and refusing every later scan.
            await uninterrupted(scanner.start(), _CALL_LIMIT_S)
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await done.wait()
        finally:
            with suppress(Exception):
                await uninterrupted(scanner.stop(), _CALL_LIMIT_S)
    except Exception as error:
        raise DeviceError(explain_bluetooth(error)) from None
    return sightings


async def connected(services: Sequence[str]) -> dict[str, Sighting]:
    """The devices that this computer is connected to, each with the service that gave it away."""
    sightings: dict[str, Sighting] = {}
    try:
        async with asyncio.timeout(_CALL_LIMIT_S):
            adapter = await BleakAdapter.get()
            for service in (*services, _GENERIC_ATTRIBUTE):
                for device in await adapter.get_connected_devices([service]):
                    sightings.setdefault(device.address.upper(), Sighting(device, (service,)))
    except Exception as error:
        raise DeviceError(explain_bluetooth(error)) from None
    return sightings
