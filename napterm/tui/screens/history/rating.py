"""Rating an earlier nap, or correcting or undoing its rating. Each answer is stored at once."""

from typing import Any

from napterm.history.ratings import length_s
from napterm.history.summary import local_time
from napterm.model.naps import NapRecord, Rating, Verdict
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.rating import past_rating
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.onset import ask_onset
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page


class PastRatingScreen(StoredScreen):
    BINDINGS = bindings_for("past_rating")
    heading = "Rate a nap"

    def __init__(self, dashboard: Dashboard, nap: NapRecord) -> None:
        super().__init__(dashboard, Page(lambda width: past_rating(self._nap, self._answer, width)))
        self._nap = nap
        self._answer = ""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "undo" or self._nap.rating is not None

    def action_verdict(self, verdict: str) -> None:
        self._amend(verdict=Verdict(verdict))

    def action_refreshed(self, score: int) -> None:
        self._amend(refreshed=score)

    def action_undo(self) -> None:
        self._amend(**vars(Rating()))

    def action_onset(self) -> None:
        # A time of day is meant by the clock where the nap was taken.
        started_at = local_time(self._nap).replace(tzinfo=None).timestamp()
        self.app.push_screen(ask_onset(started_at, length_s(self._nap), self._amend))

    def action_note(self) -> None:
        note = (self._nap.rating or Rating()).note
        self.app.push_screen(Ask("A note on this nap", "", lambda n: self._amend(note=n), note))

    def _amend(self, **changes: Any) -> None:
        uid, now_at = self._nap.uid, self.dashboard.clock()

        def stored(result: tuple[str, NapRecord]) -> None:
            self._answer, self._nap = result

        self._answer = "Saving…"
        self.redraw()
        self.change(lambda a: (a.amend_rating(uid, changes, now_at), a.nap(uid)), stored)

    def failed(self, problem: str) -> None:
        self._answer = ""
