"""One nap in detail."""

from dataclasses import replace
from functools import partial

from napterm.history.archive import Archive
from napterm.model.naps import NapRecord
from napterm.tui.dashboard import Dashboard
from napterm.tui.keys import bindings_for
from napterm.tui.screens.history.rating import PastRatingScreen
from napterm.tui.screens.stored import PageScreen, Writer
from napterm.tui.widgets.canvas import has_shades


class ReportScreen(PageScreen):
    """The samples are read and worked on in a thread, which also loads numpy and SciPy."""

    BINDINGS = bindings_for("report")
    heading = "Report"

    def __init__(self, dashboard: Dashboard, nap: NapRecord) -> None:
        super().__init__(dashboard)
        self._nap = nap

    def on_mount(self) -> None:
        self.read(partial(self._work_out, shades=has_shades(self.app)), self.take_page)

    def action_rate(self) -> None:
        def take_nap(nap: NapRecord) -> None:
            self._nap = nap

        def rated(_: object) -> None:
            self.read(lambda archive: archive.nap(self._nap.uid), take_nap)

        self.app.push_screen(PastRatingScreen(self.dashboard, self._nap), rated)

    def _work_out(self, archive: Archive, *, shades: bool) -> Writer:
        from napterm.tui.drawing.history.report import report_page

        report = archive.report(self._nap.uid)
        return lambda width: report_page(replace(report, nap=self._nap), width, shades=shades)
