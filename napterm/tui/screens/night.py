"""The night view: nearly black, and changing about once a minute."""

from textual.app import ComposeResult
from textual.events import Key

from napterm.model.devices import DeviceState
from napterm.model.naps import Phase
from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.devices import problem_of
from napterm.tui.drawing.lines import Line, centred, middle, wrapped
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.view import View
from napterm.tui.widgets.canvas import Canvas

# The same in every theme: white and blue light keep people awake.
_EMBER, _ASH = "#8c1e12", "#4a0d06"
_WIDEST_DIGITS = 34
_WIDEST_TEXT = 44


class NightScreen(LiveScreen):
    BINDINGS = bindings_for("night")
    DEFAULT_CSS = "NightScreen { background: black; }"

    def compose(self) -> ComposeResult:
        yield Canvas(self._paint)

    def outlived(self) -> bool:
        return self.view.idle

    def on_key(self, event: Key) -> None:
        if event.key != "space" or not self.view.tapping:
            event.stop()  # the key that wakes the screen does nothing else
            if self.is_active:
                self.dismiss()

    def _paint(self, width: int, height: int) -> list[Line]:
        view, status = self.view, self.view.status
        if status.phase is Phase.WAITING:
            state = "Waiting for sleep" if view.detecting else "No sensor"
            caption, ring = f"{state} · rings by", view.latest_ring()
        else:
            state = "Snoozing" if status.phase is Phase.SNOOZED else "Asleep"
            caption, ring = f"{state} · rings at", view.time_in(status.alarm_in_s or 0.0)
        hint = "Space taps; other keys wake" if view.tapping else "Any key wakes"
        inner = min(width - 2, _WIDEST_TEXT)
        clock, _, tomorrow = ring.partition(" ")
        below = [*wrapped(tomorrow, _EMBER, inner), []]
        if problem := _problem(view):
            below += [*wrapped(problem, _EMBER, inner, "! "), []]
        below += wrapped(f"{hint} the screen", _EMBER, inner)
        glaring = self.app.no_color or self.app.console.color_system == "standard"  # no dark red
        room = 0 if glaring else height - len(below) - 2
        digits = big_text([clock], min(width, _WIDEST_DIGITS), room)
        lines: list[Line] = [[(caption, _EMBER)], [], *([(row, _ASH)] for row in digits), *below]
        return middle([centred(line, width) for line in lines], height)


def _problem(view: View) -> str | None:
    """The gravest thing that is wrong."""
    unwell = (
        problem_of(device)
        for device in view.status.devices
        if device.problem or device.state is not DeviceState.STREAMING
    )
    own = view.nap.problem if view.nap and view.detecting else None
    return view.trouble or next(iter(view.status.warnings), None) or next(unwell, own)
