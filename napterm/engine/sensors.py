"""Which devices the engine holds: a nap's own, and the remembered ones while someone looks."""

import asyncio
import logging
from collections.abc import Callable, Iterable

from napterm.clock import Clock
from napterm.device_kinds import parse_device
from napterm.engine.live_charts import LiveCharts
from napterm.engine.store_thread import StoreThread
from napterm.errors import NaptermError
from napterm.model.devices import Axes, DeviceSpec, KnownDevice, Vector
from napterm.model.samples import Block
from napterm.signals.posture import make_axes
from napterm.sources.supervisor import Supervisor
from napterm.tasks import Tasks
from napterm.wording import plain

log = logging.getLogger(__name__)


class Sensors:
    """Devices are named by their KIND:ADDRESS text."""

    def __init__(
        self, clock: Clock, store_thread: StoreThread, on_block: Callable[[Block], None]
    ) -> None:
        self.remembered: dict[str, str] = {}  # each with its name
        self.held: set[str] = set()
        self.axes: dict[str, Axes] = {}
        self.charts = LiveCharts()
        self.supervisor = Supervisor(clock, self._take)
        self._clock = clock
        self._store_thread = store_thread
        self._on_block = on_block
        self._tasks = Tasks()
        self._releasing: dict[str, asyncio.Task[None]] = {}
        self._back_g: dict[str, Vector] = {}

    async def load(self) -> None:
        known, self.axes = await self._store_thread.call(
            lambda store: (store.devices(), store.axes())
        )
        self.remembered |= {str(DeviceSpec(d.kind, d.address)): d.name for d in known}

    def hold(self, devices: Iterable[str]) -> None:
        """Connect these, and let go of all others, so that their batteries last."""
        wanted = dict.fromkeys(devices)
        self._releasing = {d: task for d, task in self._releasing.items() if not task.done()}
        for device in self.held - wanted.keys():
            self.held.remove(device)
            release = self.supervisor.disconnect(parse_device(device))
            self._releasing[device] = self._tasks.start(release)
            self.charts.drop(device)
        for device in wanted:
            if device not in self.held and device not in self._releasing:
                self.held.add(device)
                self.supervisor.connect(parse_device(device), self.remembered.get(device, ""))

    async def rewind_simulators(self) -> None:
        """A simulated sleeper lies down when it is connected."""
        for device in [device for device in self.held if device.startswith("sim:")]:
            self.held.remove(device)
            await self.supervisor.disconnect(parse_device(device))
            self.charts.drop(device)

    def remember(self, spec: DeviceSpec, name: str) -> None:
        name = self.remembered[str(spec)] = plain(name) or self.remembered.get(str(spec), "")
        device = KnownDevice(spec.kind, spec.address, name)
        self._store_thread.write(lambda store: store.remember_device(device))

    def forget(self, spec: DeviceSpec) -> None:
        self.remembered.pop(str(spec), None)
        self.axes.pop(str(spec), None)
        self._store_thread.write(lambda store: store.forget_device(spec))

    async def calibrate(self, device: str, pose: str) -> str:
        gravity_g = self.charts.gravity(device, self._clock.now())
        if gravity_g is None:
            raise NaptermError("That device is sending no motion. Connect an accelerometer first.")
        if pose == "back":
            self._back_g[device] = gravity_g
            return "Now sit up."
        if device not in self._back_g:
            raise NaptermError("Lie on your back first, then sit up.")
        axes = make_axes(self._back_g.pop(device), gravity_g)
        await self._store_thread.call(lambda store: store.set_axes(device, axes))
        self.axes[device] = axes
        return "Posture is calibrated."

    async def close(self) -> None:
        await asyncio.gather(*self._releasing.values(), return_exceptions=True)
        await self.supervisor.close()

    def _take(self, block: Block) -> None:
        try:
            self._on_block(block)
            self.charts.add(block)
        except Exception:
            log.exception("Samples from %s could not be used", block.source)
