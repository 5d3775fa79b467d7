"""The current profile's statistics and trends."""

from napterm.history.statistics import Statistics, statistics_of
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.history.statistics import statistics_page
from napterm.tui.drawing.lines import Line
from napterm.tui.keys import bindings_for
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page


class StatisticsScreen(StoredScreen):
    BINDINGS = bindings_for("statistics")

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard, "Statistics", Page(self._write))
        self._found: tuple[Statistics, str] | None = None

    def on_mount(self) -> None:
        self.read(lambda a: (statistics_of(a.naps()), a.profile().name), self._take)

    def _take(self, found: tuple[Statistics, str]) -> None:
        self._found = found

    def _write(self, width: int) -> list[Line]:
        return statistics_page(*self._found, width) if self._found else self.waiting(width)
