"""Lists Linux input devices from what the kernel says of them. None is opened."""

import os
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

LISTING = Path("/proc/bus/input/devices")
FOLDER = Path("/dev/input")

_BUS_BLUETOOTH = "0005"
_HAS_KEYS = 1 << 1
_TOP_ROW_OF_LETTERS = 0x3FF << 16  # the keys Q to P
# The kernel adds one of these to the name of each node of a device that has several.
_PART = re.compile(r" (Keyboard|Keypad|Mouse|(Consumer|System|Wireless Radio) Controls?)$")


@dataclass(frozen=True)
class InputDevice:
    """`address` is the one that lasts, and `nodes` are today's files. `letters` can be typed."""

    address: str
    name: str
    nodes: tuple[str, ...]
    bluetooth: bool = False
    letters: bool = False


def list_devices() -> list[InputDevice]:
    """Those that have a key."""
    try:
        entries = LISTING.read_text(errors="replace").split("\n\n")
    except OSError:
        return []
    devices: dict[tuple[str, str], InputDevice] = {}
    for entry in entries:
        facts = dict(re.findall(r"(?m)^[A-Z]: (\w+)=(.*)$", entry))
        node = re.search(r"\bevent\d+", facts.get("Handlers", ""))
        if not node or not _low_bits(facts.get("EV")) & _HAS_KEYS:
            continue
        name = _base_name(facts.get("Name", "").strip('"'))
        bluetooth = facts.get("Bus", "").startswith(_BUS_BLUETOOTH)
        address = (bluetooth and facts.get("Uniq", "").upper()) or name
        socket = "" if bluetooth else facts.get("Phys", "").partition("/input")[0]
        device = devices.get((address, socket), InputDevice(address, name, (), bluetooth))
        letters = _low_bits(facts.get("KEY")) & _TOP_ROW_OF_LETTERS == _TOP_ROW_OF_LETTERS
        devices[address, socket] = replace(
            device, nodes=(*device.nodes, str(FOLDER / node[0])), letters=device.letters or letters
        )
    uses = Counter(address for address, _ in devices)
    return [
        device if device.address and uses[device.address] == 1 else _by_socket(device)
        for device in devices.values()
    ]


def find_device(address: str) -> InputDevice | None:
    """By path, Bluetooth address or name. A path that the kernel does not list stands alone."""
    devices = list_devices()
    if address.startswith("/"):
        alone = InputDevice(address, "", (address,)) if os.path.lexists(address) else None
        return next((d for d in devices if os.path.realpath(address) in d.nodes), alone)
    wanted = _base_name(address).casefold()
    return next((d for d in devices if wanted in (d.address.casefold(), d.name.casefold())), None)


def _base_name(name: str) -> str:
    return _PART.sub("", name.strip()).strip()


def _low_bits(bitmap: str | None) -> int:
    """The kernel prints a bitmap as words in hexadecimal, the lowest last."""
    return int(bitmap.split()[-1], 16) if bitmap else 0


def _by_socket(device: InputDevice) -> InputDevice:
    links = sorted((FOLDER / "by-path").glob("*"))
    paths = (str(link) for link in links if os.path.realpath(link) in device.nodes)
    return replace(device, address=next(paths, device.nodes[0]))
