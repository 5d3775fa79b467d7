"""The questions about a nap, whether it has just ended or is rated later."""

import re

from napterm.model.deadline import minutes_until
from napterm.model.naps import Rating, Verdict
from napterm.tui.drawing.lines import Line

# Each verdict's key, and what it means when sleep was found and when none was.
_VERDICTS = {
    Verdict.ACCURATE: ("a", "that is about right", "I did not sleep"),
    Verdict.TOO_EARLY: ("e", "I was still awake", "it rang too soon"),
    Verdict.MISSED: ("m", "I fell asleep sooner", "I did sleep"),
}


def verdict_lines(rating: Rating, *, sleep_found: bool) -> list[Line]:
    lines: list[Line] = [[("Was it right about your sleep?", "bold foreground")]]
    for verdict, (key, if_found, if_not) in _VERDICTS.items():
        name, meaning = f"{verdict.replace('_', ' '):10}", if_found if sleep_found else if_not
        if verdict is rating.verdict:
            line = [(f" {key} {name}", "bold reverse primary"), (f" {meaning}", "foreground")]
        else:
            line = [(f" {key} ", "bold primary"), (name, "foreground"), (f" {meaning}", "muted")]
        lines.append(line)
    return lines


def extra_lines(rating: Rating, onset_time: str) -> list[Line]:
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


def parse_onset_s(text: str, started_at: float) -> float:
    """Seconds from the start, given minutes or a time of day."""
    if minutes := re.fullmatch(r"(\d{1,3}(?:[.,]\d)?) ?(?:m|min)?", text, re.ASCII):
        return float(minutes[1].replace(",", ".")) * 60
    # Counting from the minute before lets the start's own minute mean "at once".
    return max(0.0, minutes_until(text, started_at - 60) * 60 - 60)
