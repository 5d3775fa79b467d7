"""The questions about a nap, whether it has just ended or is rated later."""

import time

from textual.geometry import Size

from napterm.history.summary import local_time
from napterm.model.naps import Ending, NapRecord, Rating, Verdict
from napterm.model.status import NapStatus
from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.history.naps import nap_title
from napterm.tui.drawing.lines import (
    Line,
    Span,
    at_most,
    fitted,
    in_the_middle,
    indented,
    middle,
    padded,
    wrapped,
)
from napterm.tui.drawing.nap.outcome import why_it_rang
from napterm.wording import minutes, plain

_BOX = Size(60, 21)
_WIDEST = 70
# Each verdict's key, and what it means when sleep was found and when none was.
_VERDICTS = {
    Verdict.ACCURATE: ("a", "that is about right", "I did not sleep"),
    Verdict.TOO_EARLY: ("e", "I was still awake", "it rang too soon"),
    Verdict.MISSED: ("m", "I fell asleep sooner", "I did sleep"),
}


def rating_prompt(
    nap: NapStatus, given: Rating | None, answer: Span, width: int, height: int, *, replay: bool
) -> list[Line]:
    """For the nap that has just ended. `answer` is what came of storing the rating."""
    rating = given or Rating()

    def questions(width: int, height: int) -> list[Line]:
        lines: list[Line] = [
            *_summary(nap, width),
            [],
            *_verdict_lines(rating, sleep_found=nap.onset_s is not None),
            [] if given else [(" s ", "bold primary"), ("skip", "foreground")],
            [],
            [("If you like", "muted")],
            *_extra_lines(rating, _time(nap, rating.onset_s or 0)),
            [],
        ]
        said = wrapped(*answer, width)
        if said and replay:
            said += wrapped("That lasts only until you quit this replay.", "muted", width)
        if len(lines) + len(said) > height:
            lines = [line for line in lines if line]
        lines += padded(said, min(4, height - len(lines)))  # kept free, so that nothing jumps
        return middle(at_most(lines, height, width), height)

    if width < _BOX.width or height < _BOX.height:
        return indented(questions(width - 2, height))
    box = framed(Panel(titled("How was it?"), questions), *_BOX, boxed=True)
    return in_the_middle(box, width, height)


def past_rating(nap: NapRecord, answer: str, width: int) -> list[Line]:
    width, rating, onset_s = min(width - 1, _WIDEST), nap.rating or Rating(), nap.outcome.onset_s
    found = "It found no sleep."
    if onset_s is not None:
        found = f"It found sleep at {local_time(nap, onset_s):%H:%M}, after {minutes(onset_s)}."
    note = plain(rating.note) or "write one"
    lines = [
        *wrapped(nap_title(nap), "bold primary", width),
        *wrapped(found, "muted", width),
        [],
        *_verdict_lines(rating, sleep_found=onset_s is not None),
        [],
        *_extra_lines(rating, f"{local_time(nap, rating.onset_s or 0):%H:%M}"),
        [("Note      ", "foreground"), (" n ", "bold primary"), (note, "foreground")],
        [],
        *wrapped(answer, "success", width),
    ]
    return [[], *indented(fitted(line, width) for line in lines)]


def _time(nap: NapStatus, time_s: float) -> str:
    return time.strftime("%H:%M", time.localtime(nap.started_at + time_s))


def _summary(nap: NapStatus, width: int) -> list[Line]:
    times = {"Began": 0.0, "asleep": nap.onset_s, "alarm": nap.alarm_s}
    story = ", ".join(f"{what} {_time(nap, s)}" for what, s in times.items() if s is not None)
    if nap.ending is Ending.UNANSWERED:
        story += "; nobody answered it"
    return wrapped(why_it_rang(nap), "bold primary", width) + wrapped(story, "muted", width)


def _verdict_lines(rating: Rating, *, sleep_found: bool) -> list[Line]:
    lines: list[Line] = [[("Was it right about your sleep?", "bold foreground")]]
    for verdict, (key, if_found, if_not) in _VERDICTS.items():
        name, meaning = f"{verdict.replace('_', ' '):10}", if_found if sleep_found else if_not
        if verdict is rating.verdict:
            line = [(f" {key} {name}", "bold reverse primary"), (f" {meaning}", "foreground")]
        else:
            line = [(f" {key} ", "bold primary"), (name, "foreground"), (f" {meaning}", "muted")]
        lines.append(line)
    return lines


def _extra_lines(rating: Rating, onset_time: str) -> list[Line]:
    """`onset_time` is the rating's onset as a time of day. It is shown only if there is one."""
    scores: Line = [
        (f" {n} ", "bold reverse primary" if n == rating.refreshed else "bold primary")
        for n in range(1, 6)
    ]
    onset = "say when" if rating.onset_s is None else f"at {onset_time}"
    return [
        [("Refreshed ", "foreground"), *scores, (" 5 is best", "muted")],
        [("Asleep    ", "foreground"), (" w ", "bold primary"), (onset, "foreground")],
    ]
