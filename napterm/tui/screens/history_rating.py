"""Rating an earlier nap, or correcting or undoing its rating. Each answer is stored at once."""

from dataclasses import replace
from typing import Any

from napterm.history.ratings import length_s, rate_nap
from napterm.history.summary import local_time
from napterm.model.naps import NapRecord, Rating, Verdict
from napterm.store.store import Store
from napterm.tui.drawing.lines import Line, fitted, gap, wrapped
from napterm.tui.drawing.rating import extra_lines, verdict_lines
from napterm.tui.keys import bindings_for
from napterm.tui.pages.naps import nap_title
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.onset import ask_onset
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page
from napterm.wording import minutes, plain

_WIDEST = 70


class PastRatingScreen(StoredScreen):
    BINDINGS = bindings_for("past_rating")

    def __init__(self, nap: NapRecord) -> None:
        super().__init__("Rate a nap", Page(self._write))
        self._nap = nap
        self._answer = ""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "undo" or self._nap.rating is not None

    def action_verdict(self, verdict: str) -> None:
        self._store({"verdict": Verdict(verdict)})

    def action_refreshed(self, score: int) -> None:
        self._store({"refreshed": score})

    def action_undo(self) -> None:
        self._store(vars(Rating()))

    def action_onset(self) -> None:
        # A time of day is meant by the clock where the nap was taken.
        started_at = local_time(self._nap).replace(tzinfo=None).timestamp()
        self.app.push_screen(ask_onset(started_at, length_s(self._nap)), self._store)

    def action_note(self) -> None:
        note = (self._nap.rating or Rating()).note
        question = Ask("A note on this nap", "", lambda text: {"note": text}, note)
        self.app.push_screen(question, self._store)

    def _store(self, changes: dict[str, Any] | None) -> None:
        uid, now_at = self._nap.uid, self.dashboard.clock()

        def store_it(store: Store) -> tuple[str, NapRecord]:
            rating = replace(store.nap(uid).rating or Rating(), **changes or {})
            return rate_nap(store, uid, rating, now_at), store.nap(uid)

        def stored(result: tuple[str, NapRecord]) -> None:
            self._answer, self._nap = result

        if changes:
            self._answer = "Saving…"
            self.redraw()
            self.change(store_it, stored)

    def failed(self, problem: str) -> None:
        self._answer = ""

    def _time(self, time_s: float) -> str:
        return f"{local_time(self._nap, time_s):%H:%M}"

    def _write(self, width: int) -> list[Line]:
        width, rating = min(width - 1, _WIDEST), self._nap.rating or Rating()
        onset_s = self._nap.outcome.onset_s
        found = "It found no sleep."
        if onset_s is not None:
            found = f"It found sleep at {self._time(onset_s)}, after {minutes(onset_s)}."
        note = plain(rating.note) or "write one"
        lines = [
            *wrapped(nap_title(self._nap), "bold primary", width),
            *wrapped(found, "muted", width),
            [],
            *verdict_lines(rating, sleep_found=onset_s is not None),
            [],
            *extra_lines(rating, self._time(rating.onset_s or 0)),
            [("Note      ", "foreground"), (" n ", "bold primary"), (note, "foreground")],
            [],
            *wrapped(self._answer, "success", width),
        ]
        return [[], *([gap(1), *fitted(line, width)] for line in lines)]
