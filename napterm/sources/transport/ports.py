"""Lists serial ports from what the system knows of them. None is opened."""

import grp
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from serial.tools.list_ports import comports

_STABLE_NAMES = Path("/dev/serial")
_PI_HEADER = "/dev/serial0"
_PI_5_DEBUG_SOCKET, _PI_5_HEADER = "ttyAMA10", "ttyAMA0"


@dataclass(frozen=True)
class ListedPort:
    """`path` is the name that lasts, and `device` today's.

    A port that is not `external` is most likely a console or a modem inside the computer.
    """

    path: str
    device: str
    name: str
    usb_vendor: int | None
    external: bool

    @property
    def problem(self) -> str | None:
        return None if os.access(self.path, os.R_OK | os.W_OK) else no_access(self.path)


def find_ports() -> list[ListedPort]:
    ports = sorted(comports())
    # ttyUSB0 can become ttyUSB1 when it is plugged in again, but its name in by-id stays. Twins
    # with no serial number, such as two cheap adapters of one make, fight over that name.
    identities = Counter((port.vid, port.pid, port.serial_number) for port in ports)
    found = []
    for port in ports:
        name = " ".join(word for word in (port.manufacturer, port.product) if word)
        twin = identities[port.vid, port.pid, port.serial_number] > 1
        path = _stable_name(port.device, "by-path" if twin else "by-id")
        external = port.vid is not None or "rfcomm" in port.device
        found.append(ListedPort(path, port.device, name or port.name, port.vid, external))
    header = Path(_PI_HEADER)
    if os.path.basename(os.path.realpath(header)) == _PI_5_DEBUG_SOCKET:
        header = header.with_name(_PI_5_HEADER)
    if os.path.exists(header):
        name = "Serial pins of the Raspberry Pi"
        found.append(ListedPort(str(header), str(header), name, None, external=True))
    return found


def no_access(path: str) -> str:
    try:
        group = grp.getgrgid(os.stat(path).st_gid).gr_name
    except (OSError, KeyError):
        group = "root"
    if group == "tty":  # a port is handed to that group while a login prompt runs on it
        return (
            f"{path} is a login console. To use it for a sensor on a Raspberry Pi, switch off the "
            "login shell in `sudo raspi-config` (Interface Options, Serial Port), then reboot."
        )
    return (
        f"You may not open {path}. Join its group with `sudo usermod -aG "
        f"{'dialout' if group == 'root' else group} $USER`, then reboot."
    )


def _stable_name(device: str, folder: str) -> str:
    links = sorted((_STABLE_NAMES / folder).glob("*"))
    return next((str(link) for link in links if os.path.realpath(link) == device), device)
