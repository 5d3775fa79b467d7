"""The night view, which any key but a tap closes."""

from textual.app import ComposeResult
from textual.events import Key

from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.nap.night import night_view
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas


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
        glaring = self.app.no_color or self.app.console.color_system == "standard"  # no dark red
        return night_view(self.view, width, height, glaring=glaring)
