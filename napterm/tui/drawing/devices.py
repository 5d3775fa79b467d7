"""Words for devices: those that the engine holds, and those that a scan has found."""

from rich.cells import cell_len

from napterm.device_kinds import ACCURACY
from napterm.model.devices import DeviceState, DeviceStatus, FoundDevice
from napterm.tui.drawing.lines import Line, first_that_fits, fitted, gap, joined, wrapped
from napterm.tui.view import View
from napterm.wording import plain

KIND_NAMES = {
    "hr": "Heart-rate strap or watch",
    "polar": "Polar strap, with motion",
    "muse": "Muse headband",
    "thinkgear": "NeuroSky headset",
    "accel": "Accelerometer on an Arduino",
    "sim": "Simulated sleeper",
}
BEST_FIRST = ("muse", "thinkgear", "polar", "hr", "accel")
_STATES = {
    DeviceState.CONNECTING: "Connecting…",
    DeviceState.STREAMING: "Streaming",
    DeviceState.SILENT: "Connected, but silent",
    DeviceState.RECONNECTING: "Reconnecting…",
    DeviceState.UNSUPPORTED: "Not supported",
}
_WIDEST_NAME = 32
_STATE_WIDTH = 14
_FIRST_STEPS = (
    "Put your sensor on and switch it on. Wet a strap's electrodes.",
    "Close any phone app that holds it.",
    "Press s to scan, then Enter on it. It is remembered for next time.",
)


def device_name(device: DeviceStatus) -> str:
    return plain(device.name or f"{device.kind} {device.address}".strip())


def problem_of(device: DeviceStatus) -> str:
    return f"{plain(device.name) or device.kind}: {device.problem or device.state}"


def lamp(device: DeviceStatus) -> Line:
    if device.state is not DeviceState.STREAMING:
        return [("○ ", "warning")]
    return [("! ", "bold warning")] if device.problem else [("● ", "success")]


def device_problems(view: View, width: int) -> list[Line]:
    """While another sensor works, one that is away gets a line, and its cure is a key off."""
    lines: list[Line] = []
    for device in view.status.devices:
        if device.problem and view.sensing and device.state is not DeviceState.STREAMING:
            away: Line = [(f"○ {device_name(device)} is {device.state}", "warning")]
            brief: Line = [(f"○ {device.kind} is {device.state}", "warning")]
            hint: Line = [(" (d: why)", "muted")]
            lines.append(first_that_fits(width, away + hint, brief + hint, brief))
        elif device.problem:
            lines += wrapped(problem_of(device), "warning", width, "! ")
    return lines


def row(device: DeviceStatus | FoundDevice, width: int) -> str:
    """A device's line in the list."""
    if isinstance(device, FoundDevice):
        name = f"+ {plain(device.name or device.address)}"
        state, more = f"new {device.kind or 'port'}", plain(device.address)
    else:
        name = f"{lamp(device)[0][0]}{device_name(device)}"
        state, more = device.state, "".join(text for text, _ in _levels(device))
    name_width = max(8, min(_WIDEST_NAME, width - _STATE_WIDTH - 2))
    name = "".join(text for text, _ in fitted([(name, "")], name_width))
    line = f" {name} {state:{_STATE_WIDTH}}"
    return line + more if cell_len(line + more) <= width else line.rstrip()


def details(device: DeviceStatus | FoundDevice, width: int) -> list[Line]:
    """The most needed first, as the last may not fit."""
    lines = _found(device, width) if isinstance(device, FoundDevice) else [_state(device)]
    if device.problem:
        lines += wrapped(device.problem, "warning", width, "! ")
    if device.kind:
        lines += wrapped(ACCURACY[device.kind], "foreground", width)
    return lines + wrapped(f"{device.kind or '?'}:{device.address}", "muted", width)


def health(device: DeviceStatus, width: int) -> Line:
    """A device in one line."""
    name: Line = [*lamp(device), (device_name(device), "foreground")]
    streaming = device.state is DeviceState.STREAMING
    more: Line = _levels(device) if streaming else [(device.state, "warning")]
    return first_that_fits(width, [*name, gap(2), *more], name)


def first_steps(width: int) -> list[Line]:
    return [
        line
        for number, step in enumerate(_FIRST_STEPS, 1)
        for line in wrapped(step, "foreground", width, f"{number}. ")
    ]


def accuracy_by_kind(width: int) -> list[Line]:
    """The kinds of sensor, the best first, with how well each finds the start of sleep."""
    kinds_by_words: dict[str, list[str]] = {}
    for kind in BEST_FIRST:
        kinds_by_words.setdefault(ACCURACY[kind], []).append(KIND_NAMES[kind])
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
        text = f"{KIND_NAMES[device.kind]}{signal}. Enter connects it."
    return wrapped(text, "bold foreground", width)


def _state(device: DeviceStatus) -> Line:
    colour = "success" if device.state is DeviceState.STREAMING else "warning"
    return [(f"{_STATES[device.state]}  ", f"bold {colour}"), *_levels(device)]


def _levels(device: DeviceStatus) -> Line:
    parts: list[Line] = []
    if device.quality is not None:
        parts.append([("signal ", "muted"), _share(device.quality, low=0.5)])
    if device.battery_percent is not None:
        parts.append([("battery ", "muted"), _share(device.battery_percent / 100, low=0.15)])
    return joined(parts, ("  ", ""))


def _share(share: float, low: float) -> tuple[str, str]:
    return f"{share:.0%}", "bold warning" if share < low else "foreground"
