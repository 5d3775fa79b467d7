"""The alarm: it fills the screen, flashes, and rings the terminal's bell."""

import time

from textual.app import ComposeResult
from textual.events import Key

from napterm.control.requests import Snooze, Up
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
        self.dashboard.snoozed_s = time.monotonic()
        self.dashboard.send(Snooze())

    def action_up(self) -> None:
        self.dashboard.send(Up())

    def on_key(self, event: Key) -> None:
        if event.key not in self.active_bindings:
            self.advise("To stop it, press Enter.")

    def advise(self, advice: str) -> None:
        if advice != self._advice:
            self._advice = advice
            self.show()

    def _beat(self) -> None:
        self._lit = not self._lit
        self.app.bell()
        self.show()
