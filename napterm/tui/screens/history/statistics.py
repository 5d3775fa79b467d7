"""The current profile's statistics and trends."""

from functools import partial

from napterm.history.archive import Archive
from napterm.history.statistics import statistics_of
from napterm.tui.drawing.history.statistics import statistics_page
from napterm.tui.keys import bindings_for
from napterm.tui.screens.stored import PageScreen, Writer
from napterm.tui.widgets.canvas import has_shades


class StatisticsScreen(PageScreen):
    BINDINGS = bindings_for("statistics")
    heading = "Statistics"

    def on_mount(self) -> None:
        self.read(partial(_work_out, shades=has_shades(self.app)), self.take_page)


def _work_out(archive: Archive, *, shades: bool) -> Writer:
    figures = statistics_of(archive.naps())
    return partial(statistics_page, figures, archive.profile().name, shades=shades)
