"""The night view: a clock in nearly black, which changes about once a minute."""

from napterm.model.devices import DeviceState
from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.devices import problem_of
from napterm.tui.drawing.lines import Line, in_the_middle, wrapped
from napterm.tui.drawing.nap.standing import standing
from napterm.tui.view import View

# The same in every theme: white and blue light keep people awake.
_EMBER, _ASH = "#8c1e12", "#4a0d06"
_WIDEST_DIGITS = 34
_WIDEST_TEXT = 44


def night_view(view: View, width: int, height: int, *, glaring: bool) -> list[Line]:
    """On a `glaring` terminal, the digits stay small."""
    inner = min(width - 2, _WIDEST_TEXT)
    hint = "Space taps; other keys wake" if view.tapping else "Any key wakes"
    below = [line for text in _sentences(view) for line in wrapped(text, _EMBER, inner)]
    if problem := _problem(view):
        below += [[], *wrapped(problem, _EMBER, inner, "! ")]
    below += [[], *wrapped(f"{hint} the screen", _EMBER, inner)]
    room = 0 if glaring else height - len(below) - 3
    digits = big_text([view.time_in(0)], min(width, _WIDEST_DIGITS), room)
    lines: list[Line] = [[("It is", _EMBER)], [], *([(row, _ASH)] for row in digits), [], *below]
    return in_the_middle(lines, width, height)


def _sentences(view: View) -> list[str]:
    if view.nap is None:
        return []
    stands = standing(view, view.nap)
    if stands.rings_in_s is None:
        rings = f"by {view.latest_ring()} at the latest"
    else:
        rings = f"{'about' if stands.of_sleep else 'at'} {view.time_in(stands.rings_in_s)}"
    return [view.question or stands.headline, f"Rings {rings}"]


def _problem(view: View) -> str | None:
    """The gravest thing that is wrong."""
    unwell = (
        problem_of(device)
        for device in view.status.devices
        if device.problem or device.state is not DeviceState.STREAMING
    )
    own = view.nap.problem if view.nap and view.detecting else None
    return view.trouble or next(iter(view.status.warnings), None) or next(unwell, own)
