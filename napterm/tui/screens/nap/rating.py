"""The questions after a nap."""

import asyncio
from dataclasses import replace
from typing import Any

from textual.app import ComposeResult
from textual.events import Key

from napterm.control.requests import Rate
from napterm.model.naps import Phase
from napterm.model.status import NapStatus
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.rating import Rated, rating_page
from napterm.tui.keys import bindings_for
from napterm.tui.screens.rating import RatingKeys
from napterm.tui.widgets.canvas import Canvas


class RatingScreen(RatingKeys):
    BINDINGS = bindings_for("rating")
    heading = "Your nap"

    def __init__(self, dashboard: Dashboard, nap: NapStatus) -> None:
        super().__init__(dashboard)
        self.rated = Rated.just_ended(nap)
        self._uid = nap.uid
        self._answered = False
        self._in_order = asyncio.Lock()

    def body(self) -> ComposeResult:
        yield Canvas(self._paint)

    def outlived(self) -> bool:
        """Another nap has begun, or this one was rated from somewhere else."""
        status = self.view.status
        if status.nap and status.nap.uid != self._uid:
            return True
        return not self._answered and status.phase is not Phase.RATING

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        # Enter does not leave at first: whoever dismissed the alarm may still be pressing it.
        own = {"dismiss": self._answered, "skip": not self._answered}
        return own.get(action, super().check_action(action, parameters))

    def on_key(self, event: Key) -> None:
        if event.key == "enter" and not self._answered:
            self.answer = "Press 1 to 5 for how you feel, or Esc to skip.", "warning"
            self.show()

    def action_skip(self) -> None:
        self.dashboard.send(Rate())
        self.dismiss()

    def store(self, changes: dict[str, Any]) -> None:
        async def send() -> None:
            async with self._in_order:
                if rating is not self.rating:  # a held key has overtaken it
                    return
                done = await self.dashboard.ask(Rate(rating))
            if not done:
                self.answer = "That was not stored. Try again.", "error"
            elif self.view.status.mode == "replay":
                self.answer = "That lasts only until you quit this replay.", "muted"
            else:
                self.confirm(changes, done.message)
            self.show()

        rating, self._answered = self.rating, True
        self.show()
        self.refresh_bindings()
        self.dashboard.carry_out(send())

    def _paint(self, width: int, height: int) -> list[Line]:
        view = self.view
        # The engine forgets the story with the first answer.
        if view.status.nap and view.status.nap.uid == self._uid and view.live.story.sleep:
            self.rated = replace(self.rated, story=view.live.story)
        return rating_page(self.rated, self.rating, self.answer, width, height, shades=view.shades)
