"""The top of a running nap: the minutes to go, how it stands, and when it will ring."""

import math
from functools import lru_cache

from napterm.model.status import NapStatus
from napterm.tui.drawing.big_text import big_text, round_digits
from napterm.tui.drawing.boxes import beside
from napterm.tui.drawing.devices import device_problems
from napterm.tui.drawing.lines import (
    Line,
    at_most,
    first_that_fits,
    in_runs,
    middle,
    width_of,
    wrapped,
)
from napterm.tui.drawing.nap.layout import WIDE
from napterm.tui.drawing.nap.standing import Standing
from napterm.tui.drawing.shades import mix
from napterm.tui.view import View
from napterm.wording import minutes

_CAPTION_WIDTH = 19
_BAR_SHADES = 5


def countdown(
    view: View, nap: NapStatus, stands: Standing, width: int, digit_rows: int
) -> list[Line]:
    """On a wide screen the words stand beside the number, and else the number between them."""
    headline = wrapped(stands.headline, f"bold {stands.colour}", width)
    number = _number(view, nap, stands, width // 2 if width >= WIDE else width, digit_rows)
    done = 1 - stands.left_s / nap.nap_s if stands.of_sleep else _share_passed(nap, stands)
    bar = _bar(round(width * min(1, max(0, done))), width, stands.colour)
    if width < WIDE:
        words = at_most(_words(view, nap, stands, width), 2 + digit_rows // 2, width)
        return [*headline, *[[]] * (digit_rows > 3), *number, bar, *words]
    left = max(width * 2 // 5, max(map(width_of, number)) + 2)
    words = [*headline, *[[]] * (digit_rows > 5), *_words(view, nap, stands, width - left)]
    rows = max(len(number), min(len(words), 5))
    return [*beside(number, left, middle(at_most(words, rows, width - left), rows)), bar]


def _share_passed(nap: NapStatus, stands: Standing) -> float:
    return nap.elapsed_s / max(nap.elapsed_s + stands.left_s, 1)


def _number(view: View, nap: NapStatus, stands: Standing, width: int, height: int) -> list[Line]:
    """Whole minutes, which nobody takes for the time of day."""
    left_s = max(0, math.ceil(stands.left_s - 0.05))
    count, unit = (left_s, "second") if left_s < 60 else (math.ceil(left_s / 60), "minute")
    unit += "s" * (count != 1)
    caption = unit, "until the alarm"
    if stands.of_sleep:
        begun = stands.left_s < nap.nap_s
        caption = f"{unit} of sleep", f"to go, of {nap.nap_s / 60:.3g}" if begun else "to come"
    digits = _digits(str(count), width - _CAPTION_WIDTH, height, stands.colour, view.shades)
    words: list[Line] = [[(caption[0], "bold foreground")], [(caption[1], "muted")]]
    return beside(digits, width_of(digits[0]) + 2, middle(words, len(digits)))


@lru_cache(maxsize=2)
def _digits(text: str, width: int, height: int, colour: str, shades: bool) -> list[Line]:
    rows = round_digits(text, width, height) if shades else big_text([text], width, height)
    return [
        [(row, f"bold {mix(colour, 'eeg', 0.5 * y / len(rows) * (colour != 'warning'))}")]
        for y, row in enumerate(rows)
    ]


@lru_cache(maxsize=2)
def _bar(filled: int, width: int, colour: str) -> Line:
    shades = (
        mix("eeg", colour, (1 + x * _BAR_SHADES // filled) / _BAR_SHADES) for x in range(filled)
    )
    return [*in_runs(("━", shade) for shade in shades), ("─" * (width - filled), "border")]


def _words(view: View, nap: NapStatus, stands: Standing, width: int) -> list[Line]:
    own = wrapped(nap.problem, "warning", width, "! ") if nap.problem and view.detecting else []
    devices = device_problems(view, width)
    problems = devices + own if view.sensing else devices or own
    notes = [wrapped(note, "muted", width) for note in stands.notes]
    note = next((lines for lines in notes if len(lines) == 1), notes[-1] if notes else [])
    return [*_rings(view, nap, stands, width), *(problems or note)]


def _rings(view: View, nap: NapStatus, stands: Standing, width: int) -> list[Line]:
    latest = view.latest_ring()
    by: Line = [(latest, "bold foreground"), (" at the latest", "foreground")]
    if stands.rings_in_s is None:
        away = f", in {minutes(view.status.limit_in_s or 0.0)}", "foreground"
        ends = [*by, away], [by[0], away], by[:1]
        return [first_that_fits(width, *([("Rings by ", "foreground"), *end] for end in ends))]
    due = view.time_in(stands.rings_in_s)
    if due == latest and not stands.of_sleep:
        return [[("Rings at ", "foreground"), (due, "bold warning")]]
    about: Line = [("Rings about ", "foreground"), (due, "bold warning")]
    sooner = " or sooner" * bool(nap.onset_s is not None and (nap.smart_wake or nap.wake_window_s))
    one = [*about, (f"{sooner}, by ", "foreground"), *by]
    if width_of(one) <= width:
        return [one]
    return [[*about, (sooner, "foreground")], [("By ", "foreground"), *by]]
