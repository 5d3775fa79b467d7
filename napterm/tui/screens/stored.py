"""The base of the screens that show what is stored."""

import asyncio
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

from textual.app import ComposeResult

from napterm.errors import NaptermError
from napterm.store.store import Store
from napterm.tui.drawing.lines import Line, gap, wrapped
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.footer import KeyFooter
from napterm.tui.widgets.scrolling import Page, Rows

T = TypeVar("T")

_FAR = 10**9
# One queue for all of an app's screens: a reading must not overtake the change before it.
_in_order: WeakKeyDictionary[object, asyncio.Lock] = WeakKeyDictionary()


class StoredScreen(LiveScreen):
    """The store is used on a thread, so that a locked one never holds up the alarm's screen.

    `scrolled` is what the arrow keys move, and `below` what is shown after it.
    """

    def __init__(self, title: str, scrolled: Page | Rows, *below: Canvas) -> None:
        super().__init__()
        self.heading = title
        self._scrolled, self._below = scrolled, below
        self._state = "Reading…", "muted"

    def compose(self) -> ComposeResult:
        yield self.top_bar()
        yield self._scrolled
        yield from self._below
        yield KeyFooter()

    def read(self, job: Callable[[Store], T], then: Callable[[T], object]) -> None:
        """A failure shows in `waiting`."""
        self.run_worker(self._use(job, then, changes=False), group="store")

    def change(self, job: Callable[[Store], T], then: Callable[[T], object]) -> None:
        """This is carried out even if the screen closes, and quitting waits for it."""
        self.app.run_worker(self._use(job, then, changes=True), group="requests")

    def failed(self, problem: str) -> None:
        self._state = problem, "error"

    def waiting(self, width: int) -> list[Line]:
        """What to show until the first reading has come."""
        return [[], *([gap(1), *line] for line in wrapped(*self._state, width - 1))]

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
        self, job: Callable[[Store], T], then: Callable[[T], object], *, changes: bool
    ) -> None:
        app = self.app
        try:
            async with _in_order.setdefault(app, asyncio.Lock()):
                result, notices = await asyncio.to_thread(_with_store, job)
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


def _with_store(job: Callable[[Store], T]) -> tuple[T, list[str]]:
    with Store.open() as store:
        return job(store), store.notices
