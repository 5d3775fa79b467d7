"""The keys that rate a nap, whether it has just ended or is an earlier one."""

import math
import re
from dataclasses import replace
from typing import Any

from napterm.control.deadline import minutes_until
from napterm.detection.learning.lessons import ACCURATE_WITHIN_S
from napterm.errors import UsageError
from napterm.model.naps import Rating, Verdict
from napterm.model.sleeper import USUAL_LATENCY_S
from napterm.tui.drawing.lines import Span
from napterm.tui.drawing.rating import Rated
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.live import LiveScreen

_STRIDE_MIN = 5
_STRIDES_IN_A_LONG_NAP = 20


class RatingKeys(LiveScreen):
    """Each answer is stored at once. Of two that contradict each other, the later one stands."""

    rated: Rated
    rating = Rating()
    answer: Span = "", ""

    def store(self, changes: dict[str, Any]) -> None:
        """`rating` has had these changes."""
        raise NotImplementedError

    def amend(self, **changes: Any) -> None:
        self.rating = replace(self.rating, **changes)
        self.answer = "Saving…", "muted"
        self.store(changes)

    def confirm(self, changes: dict[str, Any], message: str) -> None:
        """What the mark's last small step taught would mislead, so only its place is given.

        A plain timer's message is about the mark as a whole.
        """
        if (onset_s := changes.get("onset_s")) is not None:
            effect = f" {message}" * self.rated.plain_timer
            message = f"Saved: you fell asleep at {self.rated.clock(onset_s)}.{effect}"
        self.answer = message, "success"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        marked = self.rating.onset_s is not None
        return {"verdict": not self.rated.plain_timer, "unmark": marked}.get(action, True)

    def action_verdict(self, verdict: str) -> None:
        if _agree(Verdict(verdict), self.rating.onset_s, self.rated.found_s):
            self.amend(verdict=Verdict(verdict))
        else:
            self.amend(verdict=Verdict(verdict), onset_s=None)

    def action_refreshed(self, score: int) -> None:
        self.amend(refreshed=score)

    def action_nudge(self, minutes: int) -> None:
        """The mark stands on whole minutes of the clock, so what is shown is what is stored."""
        rated = self.rated
        from_s = rated.found_s if self.rating.onset_s is None else self.rating.onset_s
        if from_s is None:
            from_s, minutes = min(USUAL_LATENCY_S, rated.end_s / 2), 0
        started_at = rated.started.timestamp()
        to_s = math.ceil(((started_at + from_s) // 60 + minutes) * 60 - started_at)
        self._mark(min(max(to_s, 0), math.floor(rated.end_s)))

    def action_stride(self, way: int) -> None:
        minutes = round(self.rated.end_s / 60 / _STRIDES_IN_A_LONG_NAP)
        self.action_nudge(way * max(_STRIDE_MIN, minutes))

    def action_unmark(self) -> None:
        self._mark(None)

    def action_onset(self) -> None:
        """An empty answer takes an earlier one back."""
        rated = self.rated

        def accept(text: str) -> None:
            # A time of day is meant by the clock where the nap was taken.
            started_at = rated.started.replace(tzinfo=None).timestamp()
            onset_s = _seconds(text, started_at) if text else None
            if onset_s and onset_s > rated.end_s:
                ended = rated.clock(rated.end_s)
                raise UsageError(f"The nap ended at {ended}. Give an earlier moment.")
            self._mark(onset_s)

        hint = f"Minutes after the start, or a time. You began at {rated.clock(0)}."
        self.app.push_screen(Ask("When did you fall asleep?", hint, accept))

    def _mark(self, onset_s: float | None) -> None:
        if onset_s == self.rating.onset_s:
            return
        if _agree(self.rating.verdict, onset_s, self.rated.found_s):
            self.amend(onset_s=onset_s)
        else:
            self.amend(onset_s=onset_s, verdict=None)


def _agree(verdict: Verdict | None, onset_s: float | None, found_s: float | None) -> bool:
    if verdict is None or onset_s is None:
        return True
    if found_s is None:
        return verdict is not Verdict.ACCURATE
    if verdict is Verdict.ACCURATE:
        return abs(onset_s - found_s) <= ACCURATE_WITHIN_S
    return (onset_s > found_s) == (verdict is Verdict.TOO_EARLY)


def _seconds(text: str, started_at: float) -> float:
    """From the start, given minutes or a time of day."""
    if minutes := re.fullmatch(r"(\d{1,3}(?:[.,]\d)?) ?(?:m|min)?", text, re.ASCII):
        return float(minutes[1].replace(",", ".")) * 60
    # Counting from the minute before lets the start's own minute mean "at once".
    return max(0.0, minutes_until(text, started_at - 60) * 60 - 60)
