"""The current profile's naps, newest first, and their statistics."""

from dataclasses import dataclass

from napterm.history.summary import counted
from napterm.model.naps import NapRecord
from napterm.store.store import Store
from napterm.tui.drawing.lines import Line, Span, at_most, wrapped
from napterm.tui.keys import bindings_for
from napterm.tui.pages.naps import NAP_COLUMNS, nap_cells, nap_title, story
from napterm.tui.pages.parts import Box, Table, stacked, widest
from napterm.tui.pages.screen import StoredScreen
from napterm.tui.pages.scrolling import Page, Rows
from napterm.tui.screens.history_rating import PastRatingScreen
from napterm.tui.widgets.canvas import Canvas

_PREVIEW_FROM, _PREVIEW_HEIGHT = 34, 13


@dataclass(frozen=True)
class _Listing:
    profile: str
    naps: list[NapRecord]
    cells: list[list[Span]]
    widths: list[int]


class HistoryScreen(StoredScreen):
    BINDINGS = bindings_for("history")

    def __init__(self) -> None:
        self._rows, self._preview = Rows(self._draw_rows), Canvas(self._draw_preview)
        super().__init__("History", self._rows, self._preview)
        self._listing: _Listing | None = None

    def on_mount(self) -> None:
        self._read()

    def on_resize(self) -> None:
        self._preview.styles.height = _PREVIEW_HEIGHT if self.size.height >= _PREVIEW_FROM else 0

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._rows.count) or action not in ("report", "rate", "statistics", "delete")

    def action_report(self) -> None:
        from napterm.tui.screens.report import ReportScreen

        self.app.push_screen(ReportScreen(self._marked()), lambda _: self._read())

    def action_rate(self) -> None:
        self.app.push_screen(PastRatingScreen(self._marked()), lambda _: self._read())

    def action_statistics(self) -> None:
        assert self._listing
        self.app.push_screen(StatisticsScreen(self._listing.profile, self._listing.naps[::-1]))

    def action_delete(self) -> None:
        nap = self._marked()

        def delete(store: Store) -> _Listing:
            store.delete_naps([nap.uid])
            return _list(store)

        detail = f"{nap_title(nap)}. Its samples and its rating go with it, for good."
        self.confirm("Delete this nap?", detail, lambda: self.change(delete, self._take))

    def _read(self) -> None:
        self.read(_list, self._take)

    def _take(self, listing: _Listing) -> None:
        self._listing = listing
        self.heading = f"History · {counted(len(listing.naps), 'nap')}"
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
        if not self._rows.count:
            return []
        nap = self._marked()

        def body(room: int) -> list[Line]:
            return (at_most(story(nap, room), height - 2, room) + [[]] * height)[: height - 2]

        return stacked([Box(nap_title(nap), body)], width)


class StatisticsScreen(StoredScreen):
    BINDINGS = bindings_for("statistics")

    def __init__(self, profile: str, naps: list[NapRecord]) -> None:
        from napterm.history.statistics import statistics_of
        from napterm.tui.pages.statistics import statistics_page

        figures = statistics_of(naps)
        super().__init__("Statistics", Page(lambda width: statistics_page(figures, width, profile)))


def _list(store: Store) -> _Listing:
    naps = store.naps()[::-1]
    cells = [nap_cells(nap) for nap in naps]
    return _Listing(store.profile().name, naps, cells, widest(cells))
