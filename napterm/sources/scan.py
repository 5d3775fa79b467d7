"""Looks for sensors on Bluetooth and serial ports, and for a button that is being pressed."""

import asyncio
import time
from contextlib import closing

from napterm.device_kinds import KINDS, SERVICES, bluetooth_kind, port_kind
from napterm.model.devices import FoundDevice, ScanResult
from napterm.sources.link import safe_name
from napterm.sources.transport import bluez, input_devices, radio
from napterm.sources.transport.errors import DeviceError
from napterm.sources.transport.keys import PRESS, Keys
from napterm.sources.transport.ports import find_ports
from napterm.sources.transport.problems import pairing_steps
from napterm.sources.transport.waiting import in_thread

_PORTS_LIMIT_S = 5.0
_LOOK_S = 0.1  # a remote that has just been woken must be open before its next press
_MOST_KEYS = 3  # a keyboard on which more are pressed is being typed on

_PAIR_FIRST = (
    "A MindWave Mobile works only over classic Bluetooth. Pair it, then scan again. "
    + pairing_steps(pin="0000")
)
_KEYBOARD = (
    "It may be your keyboard. Choose it only if it is not: while napterm holds it, it types "
    "nothing."
)


async def scan(lock: asyncio.Lock, seconds: float) -> ScanResult:
    """A pressed button comes first, unless it may be a keyboard."""
    async with asyncio.TaskGroup() as group:
        searching = group.create_task(_sensors(lock, seconds))
        buttons = await _buttons(seconds, searching)
    sensors = searching.result()
    sure = [button for button in buttons.devices if not button.problem]
    unsure = [button for button in buttons.devices if button.problem]
    return ScanResult((*sure, *sensors.devices, *unsure), sensors.problems + buttons.problems)


async def _buttons(seconds: float, searching: asyncio.Task[ScanResult]) -> ScanResult:
    """Nothing is grabbed. The Enter that began the scan only repeats and comes up: no press."""
    if not input_devices.FOLDER.is_dir():
        return ScanResult()
    pressed: dict[str, tuple[input_devices.InputDevice, set[int]]] = {}
    end_s = time.monotonic() + seconds
    with closing(Keys(grab=False)) as keys:
        while time.monotonic() < end_s or not searching.done():
            owners = {node: d for d in input_devices.list_devices() for node in d.nodes}
            keys.follow(owners)
            await asyncio.sleep(_LOOK_S)
            for node, code, value in keys.read():
                if value == PRESS:
                    _, codes = pressed.get(owners[node].address, (None, set()))
                    pressed[owners[node].address] = (owners[node], codes | {code})
        problems = (keys.problem,) if keys.problem and not pressed else ()
    found = [
        _offer(d) for d, codes in pressed.values() if not d.letters or len(codes) <= _MOST_KEYS
    ]
    return ScanResult(tuple(found), problems)


def _offer(device: input_devices.InputDevice) -> FoundDevice:
    """A Bluetooth remote may well claim to have letters, so only a wired device is doubted."""
    problem = _KEYBOARD if device.letters and not device.bluetooth else None
    return FoundDevice("button", device.address, safe_name(device.name), "input", problem=problem)


async def _sensors(lock: asyncio.Lock, seconds: float) -> ScanResult:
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
