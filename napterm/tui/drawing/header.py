"""The top of the main screen: is it working, and what must the user know before they sleep?"""

from napterm.model.devices import DeviceState, DeviceStatus
from napterm.tui.drawing.devices import device_name, lamp
from napterm.tui.drawing.lines import (
    Line,
    first_that_fits,
    gap,
    indented,
    joined,
    spread,
    width_of,
    wrapped,
)
from napterm.tui.view import View
from napterm.wording import counted, plain

_MODES = {"demo": ("DEMO", "simulated sleeper"), "replay": ("REPLAY", "a recording")}


def header(view: View, width: int, title: str) -> Line:
    name: Line = [(f" {title}", "bold primary")]
    clock: Line = [(f"{view.time_in(0)} ", "foreground")]
    devices = view.status.devices
    if mode := _MODES.get(view.status.mode):
        badge: Line = [gap(1), (f" {mode[0]} ", "bold reverse warning"), (f" {mode[1]}", "warning")]
        speed: Line = [(f", {view.status.speed:g}× speed", "muted")]
        left = first_that_fits(width - 7, name + badge + speed, name + badge, badge)
    else:
        left = name
    if view.question:
        asking: Line = [gap(1), (f" {view.question} Press Space ", "bold reverse primary")]
        left = first_that_fits(width - 7, left + asking, asking)
    person = view.status.profile or view.profile.name
    who: Line = [] if person == "default" else [(plain(person), "muted")]
    wordings = (
        [*(_device(device, full=True) for device in devices), who, clock],
        [*(_device(device, full=False) for device in devices), who, clock],
        [_summary(devices), who, clock],
        [_summary(devices), clock],
        [clock],
    )
    room = width - width_of(left) - 1
    return spread(left, first_that_fits(room, *(joined(w, gap(2)) for w in wordings)), width)


def notices(view: View, width: int, height: int, *, brief: bool) -> list[Line]:
    """If `brief`, each is cut to one line. The help screen has them in full."""
    paragraphs = [wrapped(text, style, width - 2, "! ") for text, style in view.notices]
    if brief:
        paragraphs = [_cut(lines, 1, width - 2) for lines in paragraphs]
    lines = [line for lines in paragraphs for line in lines]
    return indented(_cut(lines, height, width - 2))


def _cut(lines: list[Line], height: int, width: int) -> list[Line]:
    if len(lines) <= height or height <= 0:
        return lines[: max(0, height)]
    last = [*lines[height - 1][:1], ("…", "muted")]
    return [*lines[: height - 1], spread(last, [("?", "bold primary"), (" more", "muted")], width)]


def _device(device: DeviceStatus, *, full: bool) -> Line:
    line = [*lamp(device), (device_name(device), "foreground")]
    if device.state is not DeviceState.STREAMING:
        return [*line, (f" {device.state}", "warning")]
    if full and device.battery_percent is not None:
        return [*line, (f" {device.battery_percent}%", "muted")]
    return line


def _summary(devices: tuple[DeviceStatus, ...]) -> Line:
    good = sum(device.state is DeviceState.STREAMING and not device.problem for device in devices)
    if good < len(devices):
        return [(f"○ {good} of {len(devices)} devices", "warning")]
    return [("● ", "success"), (counted(good, "device"), "foreground")] if good else []
