"""Lists serial ports from what the system knows of them. None is opened."""

import grp
import os
import re
from collections import Counter
from pathlib import Path

from serial.tools.list_ports import comports

from napterm.model.devices import FoundDevice
from napterm.sources.link import safe_name

_STABLE_NAMES = Path("/dev/serial")
_PI_HEADER = "/dev/serial0"
_ARDUINO_VENDORS = (0x2341, 0x2A03)
_HEADSET = re.compile("mindwave|neurosky|thinkgear", re.IGNORECASE)


def find_ports() -> list[FoundDevice]:
    ports = sorted(comports())
    # ttyUSB0 can become ttyUSB1 when it is plugged in again, but its name in by-id stays. Twins
    # with no serial number, such as a MindWave dongle and an Arduino clone, fight over that name.
    identities = Counter((port.vid, port.pid, port.serial_number) for port in ports)
    found = []
    for port in ports:
        name = " ".join(word for word in (port.manufacturer, port.product) if word)
        if _HEADSET.search(f"{name} {port.device}"):
            kind = "thinkgear"
        elif port.vid in _ARDUINO_VENDORS:
            kind = "accel"
        elif port.vid is not None or "rfcomm" in port.device:
            kind = None
        else:
            continue
        twin = identities[port.vid, port.pid, port.serial_number] > 1
        path = _stable_name(port.device, "by-path" if twin else "by-id")
        found.append(_found(kind, path, name or port.name))
    if os.path.exists(_PI_HEADER):
        found.append(_found(None, _PI_HEADER, "Serial pins of the Raspberry Pi"))
    return found


def no_access(path: str) -> str:
    try:
        group = grp.getgrgid(os.stat(path).st_gid).gr_name
    except (OSError, KeyError):
        group = "root"
    return (
        f"You may not open {path}. Join its group with `sudo usermod -aG "
        f"{'dialout' if group == 'root' else group} $USER`, then reboot."
    )


def _stable_name(device: str, folder: str) -> str:
    links = sorted((_STABLE_NAMES / folder).glob("*"))
    return next((str(link) for link in links if os.path.realpath(link) == device), device)


def _found(kind: str | None, path: str, name: str) -> FoundDevice:
    problem = None if os.access(path, os.R_OK | os.W_OK) else no_access(path)
    return FoundDevice(kind, path, safe_name(name), "serial", problem=problem)
