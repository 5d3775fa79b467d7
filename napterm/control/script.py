"""What a throwaway engine plays: the demo's simulated sleeper, or a recording."""

from dataclasses import dataclass, field

from napterm.model import samples
from napterm.model.devices import DeviceState, DeviceStatus
from napterm.model.naps import Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper

DEMO_DEVICE = "sim:"


@dataclass(frozen=True)
class Script:
    """With no `name` it is the demo. Its nap starts when the first dashboard attaches."""

    speed: float
    plan: Plan
    sleeper: Sleeper = field(default_factory=Sleeper)
    name: str | None = None
    blocks: tuple[Block, ...] = ()
    awake_s: tuple[float, ...] = ()


class Playback:
    """Hands out a recording's samples and key presses as their time comes."""

    def __init__(self, script: Script) -> None:
        self._name = script.name or ""
        self._blocks = [block for block in script.blocks if samples.size(block)]
        self._awake_s = sorted(script.awake_s)

    def until(self, elapsed_s: float) -> tuple[list[Block], list[float]]:
        due, self._blocks = samples.take(self._blocks, elapsed_s)
        pressed = [time_s for time_s in self._awake_s if time_s <= elapsed_s]
        del self._awake_s[: len(pressed)]
        return due, pressed

    def status(self) -> DeviceStatus:
        if self._blocks:
            return DeviceStatus("file", self._name, self._name, DeviceState.STREAMING)
        ended = "The recording has ended. The clock runs on."
        return DeviceStatus("file", self._name, self._name, DeviceState.SILENT, problem=ended)
