"""How devices are named, and what is known about them."""

from dataclasses import dataclass
from enum import StrEnum

Vector = tuple[float, float, float]


class DeviceState(StrEnum):
    CONNECTING = "connecting"
    STREAMING = "streaming"
    SILENT = "silent"  # the link is up but no data flows
    RECONNECTING = "reconnecting"
    UNSUPPORTED = "unsupported"


@dataclass(frozen=True)
class DeviceSpec:
    """A device as the user names it. Its text, KIND:ADDRESS, is the `source` of its samples."""

    kind: str
    address: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.address}"


@dataclass(frozen=True)
class DeviceStatus:
    """`problem` names what is wrong and its cure. `quality` runs from 0 to 1."""

    kind: str
    address: str
    name: str = ""
    state: DeviceState = DeviceState.CONNECTING
    quality: float | None = None
    battery_percent: int | None = None
    problem: str | None = None
    dozing: bool = False  # a remote has hung up to save its battery, and a press still counts


@dataclass(frozen=True)
class FoundDevice:
    """A scan's find. `kind` is None for a serial port that only the user can identify."""

    kind: str | None
    address: str
    name: str = ""
    transport: str = "ble"  # or "serial", "rfcomm" or "input"
    rssi_dbm: int | None = None
    problem: str | None = None


@dataclass(frozen=True)
class ScanResult:
    """`problems` says what could not be searched, each with its cure."""

    devices: tuple[FoundDevice, ...] = ()
    problems: tuple[str, ...] = ()


@dataclass(frozen=True)
class Axes:
    """The gravity that an accelerometer reads while its wearer lies on the back, and sits up."""

    back_g: Vector
    upright_g: Vector


@dataclass(frozen=True)
class KnownDevice:
    """A device that is connected again whenever the engine starts."""

    kind: str
    address: str
    name: str = ""
