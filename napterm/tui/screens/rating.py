"""The feedback prompt. Each answer is stored at once, and a later one replaces it."""

import asyncio
import time
from dataclasses import replace
from typing import Any

from textual.app import ComposeResult
from textual.geometry import Size

from napterm.control.requests import Rate
from napterm.model.naps import Ending, Phase, Rating, Verdict
from napterm.model.status import NapStatus
from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.lines import Line, at_most, centred, gap, middle, wrapped
from napterm.tui.drawing.outcome import why_it_rang
from napterm.tui.drawing.rating import extra_lines, verdict_lines
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.screens.onset import ask_onset
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.footer import KeyFooter

_BOX = Size(60, 21)


class RatingScreen(LiveScreen):
    BINDINGS = bindings_for("rating")
    heading = "Your nap"

    def __init__(self, nap: NapStatus) -> None:
        super().__init__()
        self._nap = nap
        self._rating: Rating | None = None
        self._answer, self._stored = "", False
        self._in_order = asyncio.Lock()

    def compose(self) -> ComposeResult:
        yield self.top_bar()
        yield Canvas(self._paint)
        yield KeyFooter()

    def outlived(self) -> bool:
        """Another nap has begun, or this one was rated from somewhere else."""
        status = self.view.status
        if status.nap and status.nap.uid != self._nap.uid:
            return True
        return self._rating is None and status.phase is not Phase.RATING

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        # Enter does nothing at first: whoever dismissed the alarm may still be pressing it.
        answered = self._rating is not None
        return {"done": answered, "skip": not answered}.get(action, True)

    def action_verdict(self, verdict: str) -> None:
        self._store(replace(self._rating or Rating(), verdict=Verdict(verdict)))

    def action_refreshed(self, score: int) -> None:
        self._store(replace(self._rating or Rating(), refreshed=score))

    def action_onset(self) -> None:
        def answered(change: dict[str, Any] | None) -> None:
            before = self._rating or Rating()
            if (rating := replace(before, **change or {})) != before:
                self._store(rating)

        nap = self._nap
        self.app.push_screen(ask_onset(nap.started_at, nap.alarm_s or nap.elapsed_s), answered)

    def action_skip(self) -> None:
        self.dashboard.send(Rate())
        self.dismiss()

    def action_done(self) -> None:
        self.dismiss()

    def _store(self, rating: Rating) -> None:
        async def store() -> None:
            async with self._in_order:
                done = await self.dashboard.ask(Rate(rating))
            self._stored = done is not None
            self._answer = done.message if done else "That was not stored. Try again."
            self.show()

        self._rating = rating
        self.show()
        self.app.run_worker(store(), group="requests")

    def _time(self, time_s: float) -> str:
        return time.strftime("%H:%M", time.localtime(self._nap.started_at + time_s))

    def _paint(self, width: int, height: int) -> list[Line]:
        if width < _BOX.width or height < _BOX.height:
            return [[gap(1), *line] for line in self._questions(width - 2, height)]
        panel = Panel(titled("How was it?"), self._questions)
        box = framed(panel, *_BOX, boxed=True)
        return middle([centred(line, width) for line in box], height)

    def _questions(self, width: int, height: int) -> list[Line]:
        rating = self._rating or Rating()
        lines: list[Line] = [
            *self._summary(width),
            [],
            *verdict_lines(rating, sleep_found=self._nap.onset_s is not None),
            [] if self._rating else [(" s ", "bold primary"), ("skip", "foreground")],
            [],
            [("If you like", "muted")],
            *extra_lines(rating, self._time(rating.onset_s or 0)),
            [],
        ]
        answer = wrapped(self._answer, "success" if self._stored else "error", width)
        if answer and self.view.status.mode == "replay":
            answer += wrapped("That lasts only until you quit this replay.", "muted", width)
        if len(lines) + len(answer) > height:
            lines = [line for line in lines if line]
        room = min(4, max(0, height - len(lines)))  # kept free, so that nothing jumps
        lines += answer + [[] for _ in range(room - len(answer))]
        return middle(at_most(lines, height, width), height)

    def _summary(self, width: int) -> list[Line]:
        nap = self._nap
        times = {"Began": 0.0, "asleep": nap.onset_s, "alarm": nap.alarm_s}
        story = ", ".join(f"{what} {self._time(s)}" for what, s in times.items() if s is not None)
        if nap.ending is Ending.UNANSWERED:
            story += "; nobody answered it"
        return wrapped(why_it_rang(nap), "bold primary", width) + wrapped(story, "muted", width)
