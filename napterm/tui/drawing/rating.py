"""The questions about a nap, whether it has just ended or is rated later."""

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
