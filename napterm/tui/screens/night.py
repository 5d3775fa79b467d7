"""The night view: nearly black, and changing about once a minute."""

from textual.app import ComposeResult
from textual.events import Key

from napterm.model.naps import Phase
from napterm.tui.drawing.lines import Line, centred, middle, wrapped
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas

_EMBER = "#7a1a10"  # in every theme: white and blue light keep people awake
_WIDEST_TEXT = 44


class NightScreen(LiveScreen):
    BINDINGS = bindings_for("night")
    DEFAULT_CSS = "NightScreen { background: black; }"

    def compose(self) -> ComposeResult:
        yield Canvas(self._paint)

    def outlived(self) -> bool:
        return self.view.idle

    def on_key(self, event: Key) -> None:
        if event.key != "space":
            event.stop()  # the key that wakes the screen does nothing else
            if self.is_active:
                self.dismiss()

    def _paint(self, width: int, height: int) -> list[Line]:
        view, status = self.view, self.view.status
        rings = f"Rings at {view.time_in(status.alarm_in_s or 0.0)}"
        if status.phase is Phase.WAITING:
            sentences = ["Waiting for sleep", f"Rings by {view.latest_ring()}"]
        else:
            sentences = ["Snoozing" if status.phase is Phase.SNOOZED else "Asleep", rings]
        problem = view.trouble or next(iter(status.warnings), view.nap and view.nap.problem)
        tapping = view.watching and view.nap and view.nap.tap_mode
        sentences += ["", problem] if problem else []
        sentences += [
            "",
            "Space taps; other keys wake the screen" if tapping else "Any key wakes the screen",
        ]
        lines = [
            centred(line, width)
            for sentence in sentences
            for line in wrapped(sentence, _EMBER, min(width - 2, _WIDEST_TEXT)) or [[]]
        ]
        return middle(lines, height)
