"""What the app gives each screen: the view, and a way to ask the engine."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from textual.app import App

from napterm.control.requests import Done, Request
from napterm.errors import NaptermError
from napterm.tui.link import EngineClient
from napterm.tui.view import View

_LAST_REQUEST_S = 2.0


@dataclass
class Dashboard:
    """`store_queue` is shared, because a reading must not overtake the change before it.

    `snoozed_s` is when the snooze key was last pressed here, by the monotonic clock.
    """

    client: EngineClient
    clock: Callable[[], float]
    view: View
    _app: App[None]
    _on_change: Callable[[], None]
    store_queue: asyncio.Lock = field(default_factory=asyncio.Lock)
    snoozed_s: float = float("-inf")

    def change_view(self, **changes: Any) -> None:
        self.view = replace(self.view, **changes)
        self._on_change()

    def send(self, request: Request, *, announce: bool = False) -> None:
        """Ask in the background. A refusal is always shown; the answer if `announce` is set."""

        async def ask() -> None:
            if (done := await self.ask(request)) and announce:
                self._app.notify(done.message)

        self.carry_out(ask())

    async def ask(self, request: Request) -> Done | None:
        try:
            return await self.client.request(request)
        except (NaptermError, OSError) as error:
            self._app.notify(str(error), severity="error", timeout=8)
            return None

    def carry_out(self, work: Coroutine[Any, Any, None]) -> None:
        """It goes on if its screen closes, and `finish` waits for it."""
        self._app.run_worker(work, group="requests")

    async def finish(self) -> None:
        workers = self._app.workers
        if pending := [worker for worker in workers if worker.group == "requests"]:
            with suppress(TimeoutError):
                await asyncio.wait_for(workers.wait_for_complete(pending), _LAST_REQUEST_S)
