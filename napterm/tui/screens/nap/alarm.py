"""The alarm: it fills the screen, flashes, and rings the terminal's bell."""

from textual.app import ComposeResult

from napterm.control.requests import Snooze
from napterm.model.naps import Phase
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.nap.alarm import alarm
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.footer import KeyFooter

BEAT_S = 1.0  # far slower than the flicker that can set off a seizure


class AlarmScreen(LiveScreen):
    BINDINGS = bindings_for("alarm")

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard)
        self._lit = True
        self._advice = ""

    def compose(self) -> ComposeResult:
        yield Canvas(lambda *size: alarm(self.view, *size, lit=self._lit, advice=self._advice))
        yield KeyFooter()

    def on_mount(self) -> None:
        self.app.bell()
        self.set_interval(BEAT_S, self._beat)

    def outlived(self) -> bool:
        return self.view.status.phase is not Phase.RINGING

    def action_snooze(self) -> None:
        self.dashboard.send(Snooze())

    def explain_ignored_keys(self) -> None:
        if not self._advice:
            self._advice = "Too fast. Pause, then press one key."
            self.show()

    def _beat(self) -> None:
        self._lit = not self._lit
        self.app.bell()
        self.show()
