"""Looks for sensors on Bluetooth and serial ports, and recognises their kinds."""

import asyncio
import re

from napterm.model.devices import FoundDevice, ScanResult
from napterm.sources.link import DeviceError, safe_name
from napterm.sources.transport import bluez, radio
from napterm.sources.transport.ports import find_ports
from napterm.sources.transport.waiting import in_thread

_PORTS_LIMIT_S = 5.0
_POLAR = re.compile(r"polar (h10|oh1|sense|verity)", re.IGNORECASE)
_THINKGEAR = re.compile(r"mind ?(wave|set|link)|brainlink|sichiray|neurosky|tgam", re.IGNORECASE)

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
            devices += await in_thread(find_ports)
    except (OSError, TypeError):  # pyserial raises the second if a port goes while it looks
        problems.append("The serial ports could not be listed. Scan again.")
    return ScanResult(tuple(devices), tuple(problems))


def kind_of(name: str, services: tuple[str, ...]) -> str | None:
    if _POLAR.match(name):
        return "polar"
    if radio.MUSE_SERVICE in services or re.match(r"MuseS?(-|$)", name):
        return "muse"
    if _THINKGEAR.search(name):
        return "thinkgear"
    return "hr" if radio.HEART_RATE_SERVICE in services else None


async def _bluetooth(lock: asyncio.Lock, seconds: float) -> list[FoundDevice]:
    async with lock:
        advertising = await radio.listen(seconds)
        sightings = await radio.connected() | advertising
    paired = [
        FoundDevice("thinkgear", address, safe_name(name), "rfcomm")
        for address, name in (await bluez.serial_devices()).items()
        if _THINKGEAR.search(name)
    ]
    found = []
    for address, sighting in sightings.items():
        name = safe_name(sighting.device.name or "")
        classic_only = "mindwave" in name.lower()
        twin = any(
            address == other.address or (classic_only and name == other.name) for other in paired
        )
        if (kind := kind_of(name, sighting.services)) and not twin:
            problem = _PAIR_FIRST if classic_only else None
            found.append(FoundDevice(kind, address, name, "ble", sighting.rssi_dbm, problem))
    return sorted(found, key=lambda device: (-(device.rssi_dbm or 0), device.address)) + paired
