"""One nap in detail."""

from dataclasses import replace
from typing import TYPE_CHECKING

from napterm.model.naps import NapRecord
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line
from napterm.tui.keys import bindings_for
from napterm.tui.screens.history.rating import PastRatingScreen
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page

if TYPE_CHECKING:
    from napterm.history.report import Report


class ReportScreen(StoredScreen):
    """The samples are read and the other detectors run on the thread, which also loads numpy."""

    BINDINGS = bindings_for("report")

    def __init__(self, dashboard: Dashboard, nap: NapRecord) -> None:
        super().__init__(dashboard, "Report", Page(self._write))
        self._nap = nap
        self._report: Report | None = None

    def on_mount(self) -> None:
        self.read(lambda archive: archive.report(self._nap.uid), self._take)

    def action_rate(self) -> None:
        def take_nap(nap: NapRecord) -> None:
            self._nap = nap

        def rated(_: object) -> None:
            self.read(lambda archive: archive.nap(self._nap.uid), take_nap)

        self.app.push_screen(PastRatingScreen(self.dashboard, self._nap), rated)

    def _take(self, report: "Report") -> None:
        self._report = report

    def _write(self, width: int) -> list[Line]:
        if not self._report:
            return self.waiting(width)
        from napterm.tui.drawing.history.report import report_page

        return report_page(replace(self._report, nap=self._nap), width)
