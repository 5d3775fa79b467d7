"""Find, connect, check and forget sensors."""

from functools import partial

from textual.app import ComposeResult
from textual.content import Content
from textual.geometry import Region
from textual.widgets import OptionList

from napterm.control.requests import Connect, Forget
from napterm.errors import NaptermError
from napterm.model.devices import (
    KINDS,
    DeviceSpec,
    DeviceStatus,
    FoundDevice,
    ScanResult,
    parse_device,
)
from napterm.tui.drawing import devices, layout
from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.lines import Line, at_most, wrapped
from napterm.tui.drawing.sensors import sensor_panels
from napterm.tui.keys import bindings_for
from napterm.tui.screens.calibrate import CalibrateScreen
from napterm.tui.screens.dialogs import Ask, Confirm, Pick
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.footer import KeyFooter
from napterm.tui.widgets.panels import Panels

_SERIAL_KINDS = ("thinkgear", "accel")
_WITH_MOTION = ("polar", "muse", "accel", "sim")
_TALLEST_PREVIEW = 24


class DevicesScreen(LiveScreen):
    BINDINGS = bindings_for("devices")
    heading = "Devices"

    def __init__(self) -> None:
        super().__init__()
        self._list = OptionList(compact=True, classes="menu")
        self._rows: list[Content] = []
        self._devices: list[DeviceStatus | FoundDevice] = []
        self._scan: ScanResult | None = None
        self._scanning = False

    def compose(self) -> ComposeResult:
        yield self.top_bar()
        yield self._list
        yield Panels(self._arrange)
        yield KeyFooter()

    def on_mount(self) -> None:
        if not self.view.status.devices and self.view.status.mode == "live":
            self.action_scan()

    def show(self) -> None:
        marked, held = self._marked(), self.view.status.devices
        before = {device.address for device in self._devices}
        if before:  # one that has just been typed in is the one to watch
            marked = next((device for device in held if device.address not in before), marked)
        taken = {device.address for device in held}
        found = self._scan.devices if self._scan else ()
        self._devices = [*held, *(device for device in found if device.address not in taken)]
        rows = [Content(devices.row(device, self.app.size.width - 3)) for device in self._devices]
        if rows != self._rows:
            self._rows = rows
            addresses = [device.address for device in self._devices]
            self._list.set_options(rows)
            same = marked is not None and marked.address in addresses
            self._list.highlighted = addresses.index(marked.address) if marked and same else 0
        self._list.set_class(not rows, "empty")
        super().show()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        marked = self._marked()
        held = marked if isinstance(marked, DeviceStatus) else None
        return {
            "connect": isinstance(marked, FoundDevice),
            "scan": not self._scanning,
            "forget": held is not None,
            "calibrate": held is not None and held.kind in _WITH_MOTION and self.view.idle,
        }.get(action, True)

    def on_option_list_option_highlighted(self) -> None:
        super().show()

    def on_option_list_option_selected(self) -> None:
        self.action_connect()

    def action_scan(self) -> None:
        async def scan() -> None:
            try:
                result = await self.dashboard.client.scan()
            except (NaptermError, OSError) as error:
                result = ScanResult(problems=(str(error),))
            self._scan, self._scanning = result, False
            self.show()
            if len(self._devices) > (held := len(self.view.status.devices)):
                self._list.highlighted = held

        self._scanning = True
        self.run_worker(scan())
        self.show()

    def action_connect(self) -> None:
        found = self._marked()
        if not isinstance(found, FoundDevice):
            return

        def picked(index: int | None) -> None:
            if index is not None:
                self._connect(DeviceSpec(_SERIAL_KINDS[index], found.address), found.name)

        if found.kind:
            self._connect(DeviceSpec(found.kind, found.address), found.name)
        else:
            answers = [devices.KIND_NAMES[kind] for kind in _SERIAL_KINDS]
            self.app.push_screen(Pick("What is on this port?", found.address, answers), picked)

    def action_address(self) -> None:
        hint = f"Write KIND:ADDRESS, such as thinkgear:/dev/ttyUSB0. Kinds: {', '.join(KINDS)}."
        self.app.push_screen(Ask("Connect by address", hint, parse_device), self._connect)

    def action_forget(self) -> None:
        if isinstance(device := self._marked(), DeviceStatus):
            forget = partial(
                self.dashboard.send, Forget(str(DeviceSpec(device.kind, device.address)))
            )
            detail = "It is disconnected, and not looked for next time."
            self.app.push_screen(Confirm(f"Forget {devices.device_name(device)}?", detail, forget))

    def action_calibrate(self) -> None:
        if isinstance(device := self._marked(), DeviceStatus):
            self.app.push_screen(CalibrateScreen(DeviceSpec(device.kind, device.address)))

    def _connect(self, spec: DeviceSpec | None, name: str = "") -> None:
        if spec:
            self.dashboard.send(Connect(str(spec), name))

    def _marked(self) -> DeviceStatus | FoundDevice | None:
        index = self._list.highlighted
        return self._devices[index] if index is not None and index < len(self._devices) else None

    def _scan_words(self, width: int) -> list[Line]:
        if self._scanning:
            return wrapped("Scanning…", "bold primary", width)
        if self._scan is None:
            return []
        nothing = "Nothing new was found." if self.view.status.devices else "No sensor was found."
        lines = [] if self._scan.devices else wrapped(nothing, "bold foreground", width)
        for problem in self._scan.problems:
            lines += wrapped(problem, "warning", width, "! ")
        return lines

    def _arrange(self, width: int, height: int) -> layout.Pieces:
        boxed = layout.has_columns(width)
        inner, frame = (width - 4, 2) if boxed else (width - 2, 1)
        marked = self._marked()
        parts = {
            "Device": devices.details(marked, inner) if marked else [],
            "Scan": self._scan_words(inner),
        }
        if not self.view.status.devices:
            parts["First steps"] = devices.first_steps(inner)
            parts["How well each finds sleep"] = devices.accuracy_by_kind(inner)
        area, pieces = Region(0, 0, width, height), []
        for title, lines in parts.items():
            if lines and area.height >= frame + min(2, len(lines)):
                region, area = area.split_horizontal(min(area.height, len(lines) + frame))
                panel = Panel(titled(title), partial(_shortened, lines))
                pieces.append((region, framed(panel, *region.size, boxed=boxed)))
        charts = sensor_panels(self.view)
        area = area.crop_size((width, _TALLEST_PREVIEW))
        for name, region in layout.arrange_charts(area, list(charts)).items():
            pieces.append((region, framed(charts[name], *region.size, boxed=boxed)))
        return pieces


def _shortened(lines: list[Line], width: int, height: int) -> list[Line]:
    return at_most(lines, height, width)
