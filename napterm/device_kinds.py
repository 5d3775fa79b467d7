"""Every kind of device: what it is called, what it buys, and how a scan recognises it.

The driver of a kind is the module of that name in `sources/`. The figures are docs/accuracy.md's.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

from napterm.errors import UsageError
from napterm.model.devices import DeviceSpec
from napterm.wording import did_you_mean

_HEART = (
    "With heart data, test naps were typically 4 min off (the best timer: 5). "
    "It took 8% of short rests for sleep, and rings through most long ones."
)
_EEG = (
    "With laboratory EEG, test naps were typically 1.5 min off (the best timer: 7). "
    "A headset may do worse."
)
TAP_ACCURACY = "Tapping needs no sensor. Its accuracy has not been measured in a laboratory."
PRESS_NOW = "To add a remote or clicker, press your button now, a few times."


@dataclass(frozen=True, kw_only=True)
class Kind:
    """The fields that end in `_name` are regular expressions, searched for in a device's name."""

    title: str
    accuracy: str
    rank: int  # 1 finds sleep best. A scan takes a device for the best kind that it fits
    motion: bool = False  # it has an accelerometer
    serial: str | None = None  # if it can sit on a serial port: what it is, in a few words
    port_name: str | None = None
    usb_vendors: tuple[int, ...] = ()
    bluetooth_name: str | None = None
    service: str | None = None  # the Bluetooth LE service that gives it away
    shared_services: tuple[str, ...] = ()  # those that other things offer too
    rfcomm: bool = False  # it can also be paired over classic Bluetooth


KINDS: dict[str, Kind] = {
    "hr": Kind(
        title="Heart-rate strap or watch",
        accuracy=_HEART,
        rank=4,
        service="0000180d-0000-1000-8000-00805f9b34fb",
    ),
    "polar": Kind(
        title="Polar strap, with motion",
        accuracy=_HEART,
        rank=3,
        motion=True,
        bluetooth_name=r"(?i)^polar (h10|oh1|sense|verity)",
    ),
    "muse": Kind(
        title="Muse headband",
        accuracy=_EEG,
        rank=1,
        motion=True,
        bluetooth_name=r"^MuseS?(-|$)",
        service="0000fe8d-0000-1000-8000-00805f9b34fb",
    ),
    "thinkgear": Kind(
        title="NeuroSky headset",
        accuracy=_EEG,
        rank=2,
        serial="an EEG headset",
        port_name=r"(?i)mindwave|neurosky|thinkgear",
        bluetooth_name=r"(?i)mind ?(wave|set|link)|brainlink|sichiray|neurosky|tgam",
        shared_services=("ffe0", "6e400001-b5a3-f393-e0a9-e50e24dcca9e"),  # serial bridges
        rfcomm=True,
    ),
    "accel": Kind(
        title="Accelerometer on an Arduino",
        accuracy=(
            "Motion cannot tell lying still from sleep, and its accuracy has not been measured."
        ),
        rank=5,
        motion=True,
        serial="an Arduino",
        usb_vendors=(0x2341, 0x2A03),
    ),
    "button": Kind(
        title="Button or remote",
        accuracy=(
            "A button answers faint tones, which a sleeper does not. With simulated answers, test "
            "naps were typically 1.5 min off (the best timer: 5)."
        ),
        rank=6,
    ),
    "sim": Kind(
        title="Simulated sleeper",
        accuracy=(
            "A simulated sleeper shows how napterm works, and says nothing about its accuracy."
        ),
        rank=7,
        motion=True,
    ),
}
BEST_FIRST = tuple(sorted(KINDS, key=lambda name: KINDS[name].rank))
SERIAL_KINDS = tuple(name for name, kind in KINDS.items() if kind.serial)
SERVICES = (
    *(kind.service for kind in KINDS.values() if kind.service),
    *(service for kind in KINDS.values() for service in kind.shared_services),
)


def parse_device(text: str) -> DeviceSpec:
    kind, _, address = text.partition(":")
    kind = kind.strip().lower()
    if kind not in KINDS:
        raise UsageError(
            f"{text!r} does not start with a kind of device. Write its kind and address, like "
            f"thinkgear:/dev/ttyUSB0, with one of: {', '.join(KINDS)}."
            + did_you_mean(kind, list(KINDS))
        )
    if not address and kind != "sim":
        raise UsageError(f"{text!r} has no address. Run `napterm scan` to find it.")
    if address.count(":") == 5 and len(address) == 17:  # a Bluetooth address has no letter case
        address = address.upper()
    return DeviceSpec(kind, address)


def bluetooth_kind(name: str, services: Collection[str] = ()) -> str | None:
    def fits(kind: Kind) -> bool:
        return kind.service in services or _matches(kind.bluetooth_name, name)

    return next((key for key in BEST_FIRST if fits(KINDS[key])), None)


def port_kind(name: str, usb_vendor: int | None) -> str | None:
    def fits(kind: Kind) -> bool:
        return usb_vendor in kind.usb_vendors or _matches(kind.port_name, name)

    return next((key for key in BEST_FIRST if fits(KINDS[key])), None)


def _matches(pattern: str | None, name: str) -> bool:
    return bool(pattern and re.search(pattern, name))
