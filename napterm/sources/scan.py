"""Looks for sensors on Bluetooth and serial ports, and recognises their kinds."""

import asyncio

from napterm.device_kinds import KINDS, SERVICES, bluetooth_kind, port_kind
from napterm.model.devices import FoundDevice, ScanResult
from napterm.sources.link import safe_name
from napterm.sources.transport import bluez, radio
from napterm.sources.transport.errors import DeviceError
from napterm.sources.transport.ports import find_ports
from napterm.sources.transport.waiting import in_thread

_PORTS_LIMIT_S = 5.0

_PAIR_FIRST = (
    "A MindWave Mobile works only over classic Bluetooth. Pair it in `bluetoothctl` (PIN 0000), "
    "then scan again."
)


async def scan(lock: asyncio.Lock, seconds: float) -> ScanResult:
    """Bluetooth devices come first, the nearest at the top. Those of no known kind are left out."""
    devices: list[FoundDevice] = []
    problems: list[str] = []
    try:
        devices += await _bluetooth(lock, seconds)
    except DeviceError as error:
        problems.append(str(error))
    try:
        async with asyncio.timeout(_PORTS_LIMIT_S):
            devices += await in_thread(_serial)
    except (OSError, TypeError):  # pyserial raises the second if a port goes while it looks
        problems.append("The serial ports could not be listed. Scan again.")
    return ScanResult(tuple(devices), tuple(problems))


def _serial() -> list[FoundDevice]:
    return [
        FoundDevice(kind, port.path, safe_name(port.name), "serial", problem=port.problem)
        for port in find_ports()
        if (kind := port_kind(f"{port.name} {port.device}", port.usb_vendor)) or port.external
    ]


async def _bluetooth(lock: asyncio.Lock, seconds: float) -> list[FoundDevice]:
    async with lock:
        advertising = await radio.listen(seconds)
        sightings = await radio.connected(SERVICES) | advertising
    paired = [
        FoundDevice(kind, address, safe_name(name), "rfcomm")
        for address, name in (await bluez.serial_devices()).items()
        if (kind := bluetooth_kind(name)) and KINDS[kind].rfcomm
    ]
    found = []
    for address, sighting in sightings.items():
        name = safe_name(sighting.device.name or "")
        classic_only = "mindwave" in name.lower()
        twin = any(
            address == other.address or (classic_only and name == other.name) for other in paired
        )
        if (kind := bluetooth_kind(name, sighting.services)) and not twin:
            problem = _PAIR_FIRST if classic_only else None
            found.append(FoundDevice(kind, address, name, "ble", sighting.rssi_dbm, problem))
    return sorted(found, key=lambda device: (-(device.rssi_dbm or 0), device.address)) + paired
