"""Finding, checking and calibrating devices."""

from functools import partial

from rich.cells import cell_len
from textual.geometry import Region

from napterm.device_kinds import BEST_FIRST, KINDS, PRESS_NOW
from napterm.model.devices import DeviceState, DeviceStatus, FoundDevice, ScanResult
from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.devices import device_name, lamp, levels
from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.lines import Line, at_most, fitted, in_the_middle, text_of, wrapped
from napterm.tui.drawing.nap.layout import arrange_charts, assembled, has_columns
from napterm.tui.drawing.nap.sensors import sensor_panels
from napterm.tui.view import View
from napterm.wording import plain

_TALLEST_PREVIEW = 24
_WIDEST_WORDS = 50
_STATES = {
    DeviceState.CONNECTING: "Connecting…",
    DeviceState.STREAMING: "Streaming",
    DeviceState.SILENT: "Connected, but silent",
    DeviceState.RECONNECTING: "Reconnecting…",
    DeviceState.UNSUPPORTED: "Not supported",
}
_DOZING = "It is saving its battery. A press wakes it, and still counts."
_WIDEST_NAME = 32
_STATE_WIDTH = 14
_FIRST_STEPS = (
    "Put your sensor on and switch it on. Wet a strap's electrodes.",
    "Close any phone app that holds it.",
    "Press r to scan, then Enter on it. It is remembered for next time.",
)


def device_panels(
    view: View,
    marked: DeviceStatus | FoundDevice | None,
    scan: ScanResult | None,
    width: int,
    height: int,
    *,
    scanning: bool,
) -> list[Line]:
    """What stands below the list: words first, and charts in the room that is left."""
    boxed = has_columns(width)
    inner, frame = (width - 4, 2) if boxed else (width - 2, 1)
    parts = {
        "Device": _details(marked, inner) if marked else [],
        "Scan": wrapped(f"Scanning… {PRESS_NOW}", "bold primary", inner)
        if scanning
        else _scan(view, scan, inner),
    }
    if scanning:  # it asks for something, so it must not be what is left out
        parts = {"Scan": parts["Scan"]} | parts
    if not view.status.devices:
        parts["First steps"] = _first_steps(inner)
        parts["How well each finds sleep"] = _accuracy_by_kind(inner)
    area, panels = Region(0, 0, width, height), []
    for title, lines in parts.items():
        if lines and area.height >= frame + min(2, len(lines)):
            region, area = area.split_horizontal(min(area.height, len(lines) + frame))
            panels.append((region, Panel(titled(title), partial(_shortened, lines))))
    charts = sensor_panels(view)
    regions = arrange_charts(area.crop_size((width, _TALLEST_PREVIEW)), list(charts))
    panels += ((region, charts[name]) for name, region in regions.items())
    return assembled([(at, framed(panel, *at.size, boxed=boxed)) for at, panel in panels], height)


def calibration(heading: str, words: str, count: int | None, width: int, height: int) -> list[Line]:
    inner = min(width - 2, _WIDEST_WORDS)
    lines = [*wrapped(heading, "bold primary", inner), []]
    if count is None:
        lines += wrapped(words, "foreground", inner)
    else:
        lines += ([(row, "primary")] for row in big_text([str(count)], 28, height - 4))
    return in_the_middle(lines, width, height)


def device_row(device: DeviceStatus | FoundDevice, width: int) -> str:
    """A device's line in the list."""
    if isinstance(device, FoundDevice):
        name = f"+ {plain(device.name or device.address)}"
        state, more = f"new {device.kind or 'port'}", plain(device.address)
    else:
        name = f"{lamp(device)[0][0]}{device_name(device)}"
        state, more = "dozing" if device.dozing else device.state, text_of(levels(device))
    name_width = max(8, min(_WIDEST_NAME, width - _STATE_WIDTH - 2))
    name = text_of(fitted([(name, "")], name_width))
    line = f" {name} {state:{_STATE_WIDTH}}"
    return line + more if cell_len(line + more) <= width else line.rstrip()


def _details(device: DeviceStatus | FoundDevice, width: int) -> list[Line]:
    """The most needed first, as the last may not fit."""
    lines = _found(device, width) if isinstance(device, FoundDevice) else [_state(device)]
    if isinstance(device, DeviceStatus) and device.dozing:
        lines += wrapped(_DOZING, "foreground", width)
    if device.problem:
        lines += wrapped(device.problem, "warning", width, "! ")
    if device.kind:
        lines += wrapped(KINDS[device.kind].accuracy, "foreground", width)
    return lines + wrapped(f"{device.kind or '?'}:{device.address}", "muted", width)


def _first_steps(width: int) -> list[Line]:
    return [
        line
        for number, step in enumerate(_FIRST_STEPS, 1)
        for line in wrapped(step, "foreground", width, f"{number}. ")
    ]


def _accuracy_by_kind(width: int) -> list[Line]:
    """The kinds of sensor, the best first, with how well each finds the start of sleep."""
    kinds_by_words: dict[str, list[str]] = {}
    for kind in BEST_FIRST:
        if kind != "sim":
            kinds_by_words.setdefault(KINDS[kind].accuracy, []).append(KINDS[kind].title)
    return [
        line
        for words, names in kinds_by_words.items()
        for line in wrapped("; ".join(names), "bold foreground", width)
        + wrapped(words, "muted", width, "  ")
    ]


def _found(device: FoundDevice, width: int) -> list[Line]:
    if device.kind is None:
        text = "An unknown port. It stays closed until you press Enter and say what is on it."
    else:
        signal = "" if device.rssi_dbm is None else f", {device.rssi_dbm} dBm"
        text = f"{KINDS[device.kind].title}{signal}. Enter connects it."
    return wrapped(text, "bold foreground", width)


def _state(device: DeviceStatus) -> Line:
    colour = "success" if device.state is DeviceState.STREAMING else "warning"
    words = _STATES[device.state]
    if device.kind == "button" and device.state is DeviceState.STREAMING:
        words = "Dozing" if device.dozing else "Ready for a press"
    return [(f"{words}  ", f"bold {colour}"), *levels(device)]


def _scan(view: View, scan: ScanResult | None, width: int) -> list[Line]:
    if scan is None:
        return []
    nothing = "Nothing new was found." if view.status.devices else "No sensor was found."
    lines = [] if scan.devices else wrapped(nothing, "bold foreground", width)
    for problem in scan.problems:
        lines += wrapped(problem, "warning", width, "! ")
    return lines


def _shortened(lines: list[Line], width: int, height: int) -> list[Line]:
    return at_most(lines, height, width)
