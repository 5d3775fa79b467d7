"""The alarm, which fills the screen."""

from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.lines import Line, centred, first_that_fits, gap, middle, padded, wrapped
from napterm.tui.drawing.nap.outcome import why_it_rang
from napterm.tui.view import View


def alarm(view: View, width: int, height: int, *, lit: bool, advice: str) -> list[Line]:
    status = view.status
    ink, key = "bold primary", "bold reverse primary"
    if lit:
        ink, key = key, ink
    label = "" if status.mode == "live" else f" ({status.mode})"
    why = view.trouble or (why_it_rang(view.nap) if view.nap else "")
    dismiss: Line = [(" Enter ", key), (" dismiss", ink)]
    snooze: Line = [(" s ", key), (f" snooze {status.snooze_min:g} min", ink)]
    words: list[Line] = [
        [(f"Wake up. It is {view.time_in(0)}{label}.", ink)],
        *wrapped(why, ink, width - 2),
        [(advice, key)],
        first_that_fits(width, [*dismiss, gap(6), *snooze], [*dismiss, gap(2), *snooze]),
    ]
    room = width - 2, height - len(words) - 2
    letters = max(big_text(["WAKE UP"], *room), big_text(["WAKE", "UP"], *room), key=_ink_of)
    lines = middle([*([(row, ink)] for row in letters), [], *words], height)
    return [
        [(text, style or ink) for text, style in (*centred(line, width), gap(width))]
        for line in padded(lines, height)
    ]


def _ink_of(rows: list[str]) -> int:
    return "".join(rows).count("█")
