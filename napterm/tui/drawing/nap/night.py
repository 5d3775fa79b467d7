"""The night view: nearly black, and changing about once a minute."""

from napterm.model.devices import DeviceState
from napterm.model.naps import Phase
from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.devices import problem_of
from napterm.tui.drawing.lines import Line, in_the_middle, wrapped
from napterm.tui.view import View

# The same in every theme: white and blue light keep people awake.
_EMBER, _ASH = "#8c1e12", "#4a0d06"
_WIDEST_DIGITS = 34
_WIDEST_TEXT = 44


def night_view(view: View, width: int, height: int, *, glaring: bool) -> list[Line]:
    """On a `glaring` terminal, the digits stay small."""
    status = view.status
    if view.watching and view.nap and view.nap.guessing:
        caption, ring = "Guessing · rings at", view.time_in(status.alarm_in_s or 0.0)
    elif view.nap and view.nap.paused:
        caption, ring = "Awake again · rings by", view.latest_ring()
    elif status.phase is Phase.WAITING:
        state = "Waiting for sleep" if view.detecting else "No sensor"
        caption, ring = f"{state} · rings by", view.latest_ring()
    else:
        state = "Snoozing" if status.phase is Phase.SNOOZED else "Asleep"
        caption, ring = f"{state} · rings at", view.time_in(status.alarm_in_s or 0.0)
    if view.question:
        caption = f"{view.question} {caption.rpartition(' · ')[2].capitalize()}"
    hint = "Space taps; other keys wake" if view.tapping else "Any key wakes"
    inner = min(width - 2, _WIDEST_TEXT)
    clock, _, tomorrow = ring.partition(" ")
    below = [*wrapped(tomorrow, _EMBER, inner), []]
    if problem := _problem(view):
        below += [*wrapped(problem, _EMBER, inner, "! "), []]
    below += wrapped(f"{hint} the screen", _EMBER, inner)
    room = 0 if glaring else height - len(below) - 2
    digits = big_text([clock], min(width, _WIDEST_DIGITS), room)
    lines: list[Line] = [[(caption, _EMBER)], [], *([(row, _ASH)] for row in digits), *below]
    return in_the_middle(lines, width, height)


def _problem(view: View) -> str | None:
    """The gravest thing that is wrong."""
    unwell = (
        problem_of(device)
        for device in view.status.devices
        if device.problem or device.state is not DeviceState.STREAMING
    )
    own = view.nap.problem if view.nap and view.detecting else None
    return view.trouble or next(iter(view.status.warnings), None) or next(unwell, own)
