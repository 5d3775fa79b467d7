"""The base of the screens that draw the app's `View`."""

from typing import TYPE_CHECKING, cast

from textual.screen import Screen

from napterm.tui.drawing.header import header
from napterm.tui.view import View
from napterm.tui.widgets.canvas import Canvas

if TYPE_CHECKING:
    from napterm.tui.app import NapApp


class LiveScreen(Screen[None]):
    DEFAULT_CSS = "LiveScreen { overflow: hidden hidden; }"
    heading = "napterm"

    @property
    def dashboard(self) -> "NapApp":
        return cast("NapApp", self.app)

    @property
    def view(self) -> View:
        return self.dashboard.view

    def top_bar(self) -> Canvas:
        return Canvas(lambda width, _: [header(self.view, width, self.heading)], id="header")

    def show(self) -> None:
        """The view has changed."""
        for canvas in self.walk_children(Canvas):
            if canvas.display:
                canvas.repaint()

    def outlived(self) -> bool:
        """Whether the nap has moved on to a phase in which this screen makes no sense."""
        return False

    def on_screen_resume(self) -> None:
        self.show()
