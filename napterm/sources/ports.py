"""Lists serial ports from what the system knows of them. None is opened."""

import grp
import os
import re
from pathlib import Path

from serial.tools.list_ports import comports

from napterm.model.devices import FoundDevice
from napterm.sources.link import safe_name

_STABLE_NAMES = Path("/dev/serial/by-id")
_PI_HEADER = "/dev/serial0"
_ARDUINO_VENDORS = (0x2341, 0x2A03)
_HEADSET = re.compile("mindwave|neurosky|thinkgear", re.IGNORECASE)


def find_ports() -> list[FoundDevice]:
    # ttyUSB0 can become ttyUSB1 when it is plugged in again, but its name in by-id stays.
    stable = {os.path.realpath(link): str(link) for link in _STABLE_NAMES.glob("*")}
    found = []
    for port in sorted(comports()):
        name = " ".join(word for word in (port.manufacturer, port.product) if word)
        if _HEADSET.search(f"{name} {port.device}"):
            kind = "thinkgear"
        elif port.vid in _ARDUINO_VENDORS:
            kind = "accel"
        elif port.vid is not None or "rfcomm" in port.device:
            kind = None
        else:
            continue
        found.append(_found(kind, stable.get(port.device, port.device), name or port.name))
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


def _found(kind: str | None, path: str, name: str) -> FoundDevice:
    problem = None if os.access(path, os.R_OK | os.W_OK) else no_access(path)
    return FoundDevice(kind, path, safe_name(name), "serial", problem=problem)
