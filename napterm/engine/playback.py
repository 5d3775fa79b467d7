"""Plays a recording into a nap, in the place of sensors."""

from napterm.clock import Clock
from napterm.control.script import Script
from napterm.engine.live_charts import LiveCharts
from napterm.engine.running_nap import RunningNap
from napterm.model import samples
from napterm.model.devices import DeviceState, DeviceStatus


class Playback:
    """Hands out a recording's samples and key presses as their time comes."""

    def __init__(self, script: Script) -> None:
        self._name = script.name or ""
        self._blocks = [block for block in script.blocks if samples.size(block)]
        self._awake_s = sorted(script.awake_s)

    def advance(self, running: RunningNap, charts: LiveCharts, clock: Clock) -> None:
        elapsed_s = running.elapsed_s
        until_s = elapsed_s + clock.speed / 20
        due, self._blocks = samples.take(self._blocks, until_s)
        for block in due:
            running.feed(block)
            charts.add(samples.shifted(block, clock.now() - elapsed_s))
        while self._awake_s and self._awake_s[0] <= until_s:
            running.nap.awake(self._awake_s.pop(0))
        running.nap.advance(elapsed_s)

    def status(self) -> DeviceStatus:
        if self._blocks:
            return DeviceStatus("file", self._name, self._name, DeviceState.STREAMING)
        ended = "The recording has ended. The clock runs on."
        return DeviceStatus("file", self._name, self._name, DeviceState.SILENT, problem=ended)
