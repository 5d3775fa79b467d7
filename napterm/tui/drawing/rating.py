"""A nap and the questions about it, whether it has just ended or is rated later."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import zip_longest
from typing import Self

from napterm.history.summary import local_time, watched_s
from napterm.model.estimate import CheckIn
from napterm.model.naps import Ending, NapRecord, Rating, Verdict
from napterm.model.status import NapStatus
from napterm.model.story import Story
from napterm.tui.drawing.history.naps import nap_title
from napterm.tui.drawing.lines import (
    Line,
    Span,
    at_most,
    fitted,
    in_runs,
    indented,
    middle,
    padded,
    wrapped,
)
from napterm.tui.drawing.nap.outcome import why_it_rang
from napterm.tui.drawing.shades import faded
from napterm.tui.drawing.timeline.axis import Axis, Mark, axis_lines
from napterm.tui.drawing.timeline.chart import lanes_of, tallest, timeline
from napterm.wording import minutes, plain

_WIDEST, _TALLEST_TIMELINE = 124, 28
_COLUMN = 38
_ROOMY = 21
_ANSWER_ROWS = 2
_FEWEST_TIMELINE_ROWS = 3
# Each verdict's key, and what it means when sleep was found and when none was.
_VERDICTS = {
    Verdict.ACCURATE: ("a", "that is about right", "I did not sleep"),
    Verdict.TOO_EARLY: ("e", "I was still awake", "it rang too soon"),
    Verdict.MISSED: ("m", "I fell asleep sooner", "I did sleep"),
}


@dataclass(frozen=True)
class Rated:
    """The nap that is asked about. `found_s` is when napterm thinks that sleep began."""

    title: str
    started: datetime
    found_s: float | None
    end_s: float
    rang: bool
    plain_timer: bool
    check_ins: tuple[CheckIn, ...]
    takes_note: bool = False
    story: Story = field(default_factory=Story)

    @classmethod
    def just_ended(cls, nap: NapStatus) -> Self:
        unanswered = " Nobody answered the alarm." * (nap.ending is Ending.UNANSWERED)
        return cls(
            why_it_rang(nap) + unanswered,
            datetime.fromtimestamp(nap.started_at).astimezone(),
            nap.onset_s,
            nap.alarm_s or nap.ended_s or nap.elapsed_s,
            nap.alarm_s is not None,
            nap.plain_timer,
            nap.check_ins,
        )

    @classmethod
    def stored(cls, nap: NapRecord) -> Self:
        return cls(
            nap_title(nap),
            local_time(nap),
            nap.outcome.onset_s,
            watched_s(nap) or 0.0,
            nap.outcome.alarm_s is not None,
            nap.plain_timer,
            nap.outcome.check_ins,
            takes_note=True,
        )

    def clock(self, time_s: float) -> str:
        return f"{self.started + timedelta(seconds=time_s):%H:%M}"


def rating_page(
    nap: Rated, rating: Rating, answer: Span, width: int, height: int, *, shades: bool
) -> list[Line]:
    """`answer` is what came of storing the rating. Room is kept for it, so that nothing jumps."""
    inner = min(width - (4 if width >= 2 * _COLUMN + 4 else 2), _WIDEST)
    air: list[Line] = [[]] if height >= _ROOMY else []
    title = wrapped(nap.title, "bold primary", inner)
    asked, said = _questions(nap, rating, inner), wrapped(*answer, inner)
    below = padded([], _ANSWER_ROWS - len(said)) + said
    rows = height - len(title) - len(asked) - len(below) - 3 * len(air)
    chart = _chart(nap, rating.onset_s, inner, rows, shades=shades)
    if len(chart) + 3 <= rows:
        air = [[]]
    lines = middle([*air, *title, *air, *chart, *air, *asked, *below], height)
    return indented(at_most(lines, height, inner), (width - inner) // 2)


def _chart(
    nap: Rated, marked_s: float | None, width: int, height: int, *, shades: bool
) -> list[Line]:
    if height < _FEWEST_TIMELINE_ROWS:
        return []
    marks = [
        (marked_s, "you say", "warning"),
        (nap.found_s, "asleep" if marked_s is None else "it says", "success"),
        (nap.end_s, "alarm" if nap.rang else "up", "primary"),
        (0.0, "", "muted"),
    ]
    shown = (
        Mark(time_s, word, nap.clock(time_s), colour, cursor=not i)
        for i, (time_s, word, colour) in enumerate(marks)
        if time_s is not None
    )
    axis = Axis(nap.end_s, nap.end_s, tuple(shown))
    if names := [] if nap.plain_timer else lanes_of(nap.story, nap.check_ins):
        size = width, min(height, tallest(names), _TALLEST_TIMELINE)
        lanes = dict.fromkeys(names, "")
        return timeline(nap.story, nap.check_ins, axis, lanes, size, shades=shades)
    asleep_s = nap.found_s if marked_s is None else marked_s
    awake = width if asleep_s is None else axis.column(asleep_s, width)
    waking = ("▂", faded("primary", 0.4))
    ribbon = in_runs([waking] * awake + [("▆", "success")] * (width - awake))
    return [ribbon, *axis_lines(axis, width, 1 + (height > _FEWEST_TIMELINE_ROWS))]


def _questions(nap: Rated, rating: Rating, width: int) -> list[Line]:
    verdicts = [] if nap.plain_timer else _verdict_lines(nap, rating)
    scores = [_key(str(n), chosen=n == rating.refreshed) for n in range(1, 6)]
    when: Line = [("or", "muted"), _key("h l"), ("to mark when", "foreground")]
    if rating.onset_s is not None:
        when = [(nap.clock(rating.onset_s), "bold warning"), (" ", ""), _key("x")]
        when.append(("clear", "muted"))
    note = [_key("n"), (plain(rating.note) or "write a note", "foreground")]
    if width < 2 * _COLUMN:
        lines = [
            *verdicts,
            [("Fell asleep", "bold foreground"), _key("← →"), *when],
            [("Refreshed  ", "bold foreground"), *scores, (" 5 is best", "muted")],
            *[[("Note       ", "bold foreground"), *note]] * nap.takes_note,
        ]
        return [fitted(line, width) for line in lines]
    if rating.onset_s is not None:
        when.insert(1, (f", after {minutes(rating.onset_s)}", "foreground"))
    extras: list[Line] = [
        [("When did you fall asleep?", "bold foreground")],
        [_key("← →"), *when],
        [("How refreshed are you?", "bold foreground")],
        [*scores, (" 5 is best", "muted")],
    ]
    columns = (verdicts, extras) if verdicts else (extras[:2], extras[2:])
    lines = [
        [*fitted(left or [], width // 2 + 2), *(right or [])]
        for left, right in zip_longest(*columns)
    ]
    return [fitted(line, width) for line in lines + [note] * nap.takes_note]


def _verdict_lines(nap: Rated, rating: Rating) -> list[Line]:
    found = "It found no sleep"
    if nap.found_s is not None:
        found = f"Asleep at about {nap.clock(nap.found_s)}"
    lines: list[Line] = [[(f"{found}. Was it right?", "bold foreground")]]
    for verdict, (key, if_found, if_not) in _VERDICTS.items():
        name = f"{verdict.replace('_', ' '):10}"
        meaning = if_not if nap.found_s is None else if_found
        if verdict is rating.verdict:
            lines.append(
                [(f" {key} {name}", "bold reverse primary"), (f" {meaning}", "foreground")]
            )
        else:
            lines.append([_key(key), (name, "foreground"), (f" {meaning}", "muted")])
    return lines


def _key(name: str, *, chosen: bool = False) -> Span:
    return f" {name} ", "bold reverse primary" if chosen else "bold primary"
