"""The technical values and every live chart."""

from textual.app import ComposeResult

from napterm.tui.drawing.nap.details import detail_pieces
from napterm.tui.drawing.nap.layout import assembled
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas


class DetailsScreen(LiveScreen):
    BINDINGS = bindings_for("details")
    heading = "Details"

    def body(self) -> ComposeResult:
        yield Canvas(
            lambda width, height: assembled(detail_pieces(self.view, width, height), height)
        )

    def outlived(self) -> bool:
        return self.view.idle and not self.view.sensing
