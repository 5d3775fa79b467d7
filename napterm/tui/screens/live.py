"""The base of the screens that draw the `View`."""

from textual.app import ComposeResult
from textual.screen import Screen

from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.header import header
from napterm.tui.view import View
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.footer import KeyFooter


class LiveScreen(Screen[None]):
    DEFAULT_CSS = "LiveScreen { overflow: hidden hidden; }"
    heading = "napterm"

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__()
        self.dashboard = dashboard

    @property
    def view(self) -> View:
        return self.dashboard.view

    def compose(self) -> ComposeResult:
        yield Canvas(lambda width, _: [header(self.view, width, self.heading)], id="header")
        yield from self.body()
        yield KeyFooter()

    def body(self) -> ComposeResult:
        """What stands between the header and the footer."""
        return ()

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
