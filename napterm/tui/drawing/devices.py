"""Words for the devices that the engine holds."""

from napterm.model.devices import DeviceState, DeviceStatus
from napterm.tui.drawing.lines import Line, first_that_fits, gap, joined, wrapped
from napterm.tui.view import View
from napterm.wording import plain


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


def health(device: DeviceStatus, width: int) -> Line:
    """A device in one line."""
    name: Line = [*lamp(device), (device_name(device), "foreground")]
    streaming = device.state is DeviceState.STREAMING
    more: Line = levels(device) if streaming else [(device.state, "warning")]
    return first_that_fits(width, [*name, gap(2), *more], name)


def levels(device: DeviceStatus) -> Line:
    parts: list[Line] = []
    if device.quality is not None:
        parts.append([("signal ", "muted"), _share(device.quality, low=0.5)])
    if device.battery_percent is not None:
        parts.append([("battery ", "muted"), _share(device.battery_percent / 100, low=0.15)])
    return joined(parts, ("  ", ""))


def _share(share: float, low: float) -> tuple[str, str]:
    return f"{share:.0%}", "bold warning" if share < low else "foreground"
