"""The current profile's statistics and trends."""

from functools import partial

from napterm.history.archive import Archive
from napterm.history.statistics import statistics_of
from napterm.tui.drawing.history.statistics import statistics_page
from napterm.tui.keys import bindings_for
from napterm.tui.screens.stored import PageScreen, Writer


class StatisticsScreen(PageScreen):
    BINDINGS = bindings_for("statistics")
    heading = "Statistics"

    def on_mount(self) -> None:
        self.read(_work_out, self.take_page)


def _work_out(archive: Archive) -> Writer:
    return partial(statistics_page, statistics_of(archive.naps()), archive.profile().name)
