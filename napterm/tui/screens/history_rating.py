"""Rating an earlier nap, or correcting or undoing its rating. Each answer is stored at once."""

import re
from dataclasses import replace
from typing import Any

from napterm.errors import UsageError
from napterm.history.ratings import length_s, rate_nap
from napterm.history.summary import local_time, minutes
from napterm.model.deadline import minutes_until
from napterm.model.naps import NapRecord, Rating, Verdict
from napterm.model.text import plain
from napterm.store.store import Store
from napterm.tui.drawing.lines import Line, fitted, gap, wrapped
from napterm.tui.keys import bindings_for
from napterm.tui.pages.naps import nap_title, verdict_word
from napterm.tui.pages.screen import StoredScreen
from napterm.tui.pages.scrolling import Page
from napterm.tui.screens.dialogs import Ask

_WIDEST = 70
_KEYS = {Verdict.ACCURATE: "a", Verdict.TOO_EARLY: "e", Verdict.MISSED: "m"}
_IF_FOUND = ("that is about right", "I was still awake", "I fell asleep sooner")
_IF_NOT = ("I did not sleep", "I was still awake", "I did sleep")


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
        hint = f"Minutes after the start, or a time. You began at {self._time(0)}."
        question = Ask("When did you fall asleep?", hint, self._parse_onset)
        self.app.push_screen(question, self._store)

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

    def _parse_onset(self, text: str) -> dict[str, Any]:
        if not text:
            return {"onset_s": None}
        if given := re.fullmatch(r"(\d{1,3}(?:[.,]\d)?) ?(?:m|min)?", text, re.ASCII):
            onset_s = float(given[1].replace(",", ".")) * 60
        else:  # by the clock where the nap was taken, whose first minute means "at once"
            start_at = local_time(self._nap).replace(tzinfo=None).timestamp()
            onset_s = max(0.0, minutes_until(text, start_at - 60) * 60 - 60)
        if onset_s > (end_s := length_s(self._nap)):
            raise UsageError(f"The nap ended at {self._time(end_s)}, after {minutes(end_s)}.")
        return {"onset_s": onset_s}

    def _time(self, time_s: float) -> str:
        return f"{local_time(self._nap, time_s):%H:%M}"

    def _write(self, width: int) -> list[Line]:
        width, rating = min(width - 1, _WIDEST), self._nap.rating or Rating()
        onset_s = self._nap.outcome.onset_s
        found = "It found no sleep."
        if onset_s is not None:
            found = f"It found sleep at {self._time(onset_s)}, after {minutes(onset_s)}."
        verdicts = [
            [
                *_choice(f"{key} {verdict_word(verdict):9}", verdict is rating.verdict),
                (why, "muted"),
            ]
            for (verdict, key), why in zip(
                _KEYS.items(), _IF_NOT if onset_s is None else _IF_FOUND, strict=True
            )
        ]
        scores = [_choice(str(n), n == rating.refreshed)[0] for n in range(1, 6)]
        onset = "say when" if rating.onset_s is None else f"at {self._time(rating.onset_s)}"
        lines = [
            *wrapped(nap_title(self._nap), "bold primary", width),
            *wrapped(found, "muted", width),
            [],
            [("Was it right about your sleep?", "bold foreground")],
            *verdicts,
            [],
            [("Refreshed ", "foreground"), *scores, (" 5 is best", "muted")],
            [("Asleep    ", "foreground"), (" w ", "bold primary"), (onset, "foreground")],
            [("Note      ", "foreground"), (" n ", "bold primary"), _note(rating)],
            [],
            *wrapped(self._answer, "success", width),
        ]
        return [[], *([gap(1), *fitted(line, width)] for line in lines)]


def _choice(text: str, chosen: bool) -> Line:
    if chosen:
        return [(f" {text} ", "bold reverse primary"), gap(1)]
    key, _, name = text.partition(" ")
    return [(f" {key} ", "bold primary"), (f"{name}  ", "foreground")]


def _note(rating: Rating) -> tuple[str, str]:
    return plain(rating.note) or "write one", "foreground"
