"""The base of the screens that show what is stored."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from textual.app import ComposeResult

from napterm.errors import NaptermError
from napterm.history.archive import Archive, with_archive
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line, indented, wrapped
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.scrolling import Page, Rows

T = TypeVar("T")
Writer = Callable[[int], list[Line]]

_FAR = 10**9


class StoredScreen(LiveScreen):
    """The store is used on a thread, so that a locked one never holds up the alarm's screen.

    `scrolled` is what the arrow keys move, and `below` what is shown after it.
    """

    def __init__(self, dashboard: Dashboard, scrolled: Page | Rows, *below: Canvas) -> None:
        super().__init__(dashboard)
        self._scrolled, self._below = scrolled, below
        self._state = "Reading…", "muted"

    def body(self) -> ComposeResult:
        yield self._scrolled
        yield from self._below

    def read(self, job: Callable[[Archive], T], then: Callable[[T], object]) -> None:
        """A failure shows in `waiting`."""
        self.run_worker(self._use(job, then, changes=False), group="store")

    def change(
        self, job: Callable[[Archive], T], then: Callable[[T], object] = lambda _: None
    ) -> None:
        """This is carried out even if the screen closes, and quitting waits for it."""
        self.dashboard.carry_out(self._use(job, then, changes=True))

    def failed(self, problem: str) -> None:
        self._state = problem, "error"

    def waiting(self, width: int) -> list[Line]:
        """What to show until the first reading has come."""
        return [[], *indented(wrapped(*self._state, width - 1))]

    def redraw(self) -> None:
        for page in self.query(Page):
            page.rewrite()
        self.show()
        self.refresh_bindings()

    def action_move(self, lines: int) -> None:
        self._scrolled.move(lines)
        if self._below:
            self.redraw()

    def action_turn(self, pages: int) -> None:
        self.action_move(pages * max(1, self._scrolled.size.height - 2))

    def action_jump(self, way: int) -> None:
        self.action_move(way * _FAR)

    async def _use(
        self, job: Callable[[Archive], T], then: Callable[[T], object], *, changes: bool
    ) -> None:
        app = self.app
        try:
            async with self.dashboard.store_queue:
                result, notices = await asyncio.to_thread(with_archive, job)
        except (NaptermError, OSError) as error:
            self.failed(str(error))
            if changes:
                app.notify(f"Nothing was changed. {error}", severity="error", timeout=8)
        else:
            for notice in list(dict.fromkeys(notices))[:2]:
                app.notify(notice, severity="warning", timeout=8)
            if self in app.screen_stack:
                then(result)
        if self in app.screen_stack:
            self.redraw()


class PageScreen(StoredScreen):
    """One page that scrolls. `write` makes it from a width, and at first says that it waits."""

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard, Page(lambda width: self.write(width)))
        self.write: Writer = self.waiting

    def take_page(self, write: Writer) -> None:
        self.write = write
