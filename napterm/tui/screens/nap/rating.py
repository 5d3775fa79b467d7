"""The feedback prompt. Each answer is stored at once, and a later one replaces it."""

import asyncio
from dataclasses import replace
from typing import Any

from textual.app import ComposeResult

from napterm.control.requests import Rate
from napterm.model.naps import Phase, Rating, Verdict
from napterm.model.status import NapStatus
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line, Span
from napterm.tui.drawing.rating import rating_prompt
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.screens.onset import ask_onset
from napterm.tui.widgets.canvas import Canvas


class RatingScreen(LiveScreen):
    BINDINGS = bindings_for("rating")
    heading = "Your nap"

    def __init__(self, dashboard: Dashboard, nap: NapStatus) -> None:
        super().__init__(dashboard)
        self._nap = nap
        self._rating: Rating | None = None
        self._answer: Span = "", ""
        self._in_order = asyncio.Lock()

    def body(self) -> ComposeResult:
        yield Canvas(self._paint)

    def outlived(self) -> bool:
        """Another nap has begun, or this one was rated from somewhere else."""
        status = self.view.status
        if status.nap and status.nap.uid != self._nap.uid:
            return True
        return self._rating is None and status.phase is not Phase.RATING

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        # Enter does nothing at first: whoever dismissed the alarm may still be pressing it.
        answered = self._rating is not None
        return {"dismiss": answered, "skip": not answered}.get(action, True)

    def action_verdict(self, verdict: str) -> None:
        self._amend(verdict=Verdict(verdict))

    def action_refreshed(self, score: int) -> None:
        self._amend(refreshed=score)

    def action_onset(self) -> None:
        def answered(onset_s: float | None) -> None:
            if onset_s != (self._rating or Rating()).onset_s:
                self._amend(onset_s=onset_s)

        nap = self._nap
        self.app.push_screen(ask_onset(nap.started_at, nap.alarm_s or nap.elapsed_s, answered))

    def action_skip(self) -> None:
        self.dashboard.send(Rate())
        self.dismiss()

    def _amend(self, **changes: Any) -> None:
        async def store() -> None:
            async with self._in_order:
                done = await self.dashboard.ask(Rate(rating))
            failure = "That was not stored. Try again.", "error"
            self._answer = (done.message, "success") if done else failure
            self.show()

        self._rating = rating = replace(self._rating or Rating(), **changes)
        self.show()
        self.dashboard.carry_out(store())

    def _paint(self, width: int, height: int) -> list[Line]:
        replay = self.view.status.mode == "replay"
        return rating_prompt(self._nap, self._rating, self._answer, width, height, replay=replay)
