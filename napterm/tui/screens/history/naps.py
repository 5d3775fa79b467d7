"""The current profile's naps, newest first."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from napterm.history.archive import Archive
from napterm.model.naps import NapRecord
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.history.naps import NAP_COLUMNS, nap_cells, nap_title, preview
from napterm.tui.drawing.lines import Line, Span, wrapped
from napterm.tui.drawing.table import Table, widest
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Confirm
from napterm.tui.screens.history.rating import PastRatingScreen
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.scrolling import Rows
from napterm.wording import counted

_PREVIEW_FROM, _PREVIEW_HEIGHT = 34, 12
_NEED_NAPS = ("report", "rate", "statistics", "delete", "turn")
_FIRST_NAPS = 200  # these are shown while the rest are read


@dataclass(frozen=True)
class _Listing:
    total: int
    naps: list[NapRecord]
    cells: list[list[Span]]
    widths: list[int]


class HistoryScreen(StoredScreen):
    BINDINGS = bindings_for("history")
    heading = "History"

    def __init__(self, dashboard: Dashboard) -> None:
        self._rows, self._preview = Rows(self._draw_rows), Canvas(self._draw_preview)
        super().__init__(dashboard, self._rows, self._preview)
        self._listing: _Listing | None = None

    def on_mount(self) -> None:
        self.read(lambda archive: _list(archive, _FIRST_NAPS), self._take_first)

    def on_resize(self) -> None:
        self._preview.styles.height = _PREVIEW_HEIGHT if self.size.height >= _PREVIEW_FROM else 0

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._rows.count) or action not in _NEED_NAPS

    def action_report(self) -> None:
        from napterm.tui.screens.history.report import ReportScreen

        self._open(ReportScreen)

    def action_rate(self) -> None:
        self._open(PastRatingScreen)

    def action_statistics(self) -> None:
        from napterm.tui.screens.history.statistics import StatisticsScreen

        self.app.push_screen(StatisticsScreen(self.dashboard))

    def action_delete(self) -> None:
        nap = self._marked()

        def delete(archive: Archive) -> _Listing:
            archive.delete_naps([nap.uid])
            return _list(archive)

        detail = f"{nap_title(nap)}. Its samples and its rating go with it, for good."
        self.app.push_screen(
            Confirm("Delete this nap?", detail, lambda: self.change(delete, self._take))
        )

    def _open(self, screen: Callable[[Dashboard, NapRecord], StoredScreen]) -> None:
        """The marked nap is read again afterwards, as its rating may have changed."""
        marked = self._marked()

        def take(nap: NapRecord) -> None:
            if (listing := self._listing) and nap.uid in (uids := [n.uid for n in listing.naps]):
                index = uids.index(nap.uid)
                listing.naps[index], listing.cells[index] = nap, nap_cells(nap)
                self._listing = replace(listing, widths=widest(listing.cells))

        reread = partial(self.read, lambda archive: archive.nap(marked.uid), take)
        self.app.push_screen(screen(self.dashboard, marked), lambda _: reread())

    def _take_first(self, listing: _Listing) -> None:
        self._take(listing)
        if listing.total > _FIRST_NAPS:
            self.read(_list, self._take)

    def _take(self, listing: _Listing) -> None:
        self._listing = listing
        self.heading = f"History · {counted(listing.total, 'nap')}"
        self._rows.fill(len(listing.naps))

    def _marked(self) -> NapRecord:
        assert self._listing
        return self._listing.naps[self._rows.marked]

    def _draw_rows(self, width: int, indexes: range) -> list[Line]:
        if not (listing := self._listing):
            return self.waiting(width)
        if not listing.naps:
            return [[], *wrapped("No naps yet. Each shows here once it has ended.", "muted", width)]
        table = Table(NAP_COLUMNS, listing.widths, width)
        return [table.heading(), *(table.row(listing.cells[index]) for index in indexes)]

    def _draw_preview(self, width: int, height: int) -> list[Line]:
        return preview(self._marked(), width, height) if self._rows.count else []


def _list(archive: Archive, last: int | None = None) -> _Listing:
    naps = archive.naps(last=last)[::-1]
    cells = [nap_cells(nap) for nap in naps]
    return _Listing(archive.nap_count(), naps, cells, widest(cells))
