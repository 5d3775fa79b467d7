"""Plays a recording into a nap, in the place of sensors."""

from napterm.control.script import Script
from napterm.model import samples
from napterm.model.devices import DeviceState, DeviceStatus
from napterm.model.samples import Block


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
