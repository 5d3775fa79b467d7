"""Find, connect, check and forget sensors and buttons."""

from functools import partial

from textual import on
from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import OptionList

from napterm.control.requests import Connect, Forget
from napterm.device_kinds import KINDS, SERIAL_KINDS, parse_device
from napterm.errors import NaptermError
from napterm.model.devices import DeviceSpec, DeviceStatus, FoundDevice, ScanResult
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.devices import device_name
from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.setup.devices import device_panels, device_row
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask, Confirm, Pick
from napterm.tui.screens.live import LiveScreen
from napterm.tui.screens.setup.calibrate import CalibrateScreen
from napterm.tui.widgets.canvas import Canvas


class DevicesScreen(LiveScreen):
    BINDINGS = bindings_for("devices")
    heading = "Devices"

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard)
        self._list = OptionList(compact=True, classes="menu")
        self._rows: list[Content] = []
        self._devices: list[DeviceStatus | FoundDevice] = []
        self._scan: ScanResult | None = None
        self._scanning = False

    def body(self) -> ComposeResult:
        yield self._list
        yield Canvas(self._paint)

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
        rows = [Content(device_row(device, self.app.size.width - 3)) for device in self._devices]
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
            "calibrate": held is not None and KINDS[held.kind].motion and self.view.idle,
        }.get(action, True)

    def on_option_list_option_highlighted(self) -> None:
        super().show()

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

    @on(OptionList.OptionSelected)
    def action_connect(self) -> None:
        if not isinstance(found := self._marked(), FoundDevice):
            return

        def connect(kind: str) -> None:
            self.dashboard.send(Connect(str(DeviceSpec(kind, found.address)), found.name))

        if found.kind:
            connect(found.kind)
        else:
            answers = {KINDS[kind].title: partial(connect, kind) for kind in SERIAL_KINDS}
            self.app.push_screen(Pick("What is on this port?", found.address, answers))

    def action_address(self) -> None:
        hint = (
            "Write its kind, a colon and its address, such as thinkgear:/dev/ttyUSB0. "
            f"Kinds: {', '.join(KINDS)}."
        )
        self.app.push_screen(Ask("Connect by address", hint, self._connect_typed))

    def action_forget(self) -> None:
        if isinstance(device := self._marked(), DeviceStatus):
            forget = partial(
                self.dashboard.send, Forget(str(DeviceSpec(device.kind, device.address)))
            )
            detail = "It is disconnected, and not looked for next time."
            self.app.push_screen(Confirm(f"Forget {device_name(device)}?", detail, forget))

    def action_calibrate(self) -> None:
        if isinstance(device := self._marked(), DeviceStatus):
            self.app.push_screen(
                CalibrateScreen(self.dashboard, DeviceSpec(device.kind, device.address))
            )

    def _connect_typed(self, text: str) -> None:
        self.dashboard.send(Connect(str(parse_device(text))))

    def _marked(self) -> DeviceStatus | FoundDevice | None:
        index = self._list.highlighted
        return self._devices[index] if index is not None and index < len(self._devices) else None

    def _paint(self, width: int, height: int) -> list[Line]:
        marked, scanning = self._marked(), self._scanning
        return device_panels(self.view, marked, self._scan, width, height, scanning=scanning)
