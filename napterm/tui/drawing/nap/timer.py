"""The big digits, and when the alarm will ring."""

import math
from dataclasses import dataclass
from functools import partial

from napterm.model.naps import NAP_PRESETS_MIN, Phase
from napterm.model.status import NapStatus
from napterm.tui.drawing.big_text import ROWS, big_text
from napterm.tui.drawing.frame import Panel, framed
from napterm.tui.drawing.lines import Line, first_that_fits, gap, in_the_middle, joined
from napterm.tui.view import View
from napterm.wording import duration

_LONGEST_IN_MINUTES_S = 100 * 60


@dataclass(frozen=True)
class _Face:
    """Each line `below` the digits comes in wordings, the longest first."""

    caption: str
    seconds: float | None
    colour: str
    below: list[list[Line]]


def timer(view: View, width: int, height: int, *, boxed: bool) -> list[Line]:
    """In a box the caption is its title. With no box, it stands above the digits."""
    if not view.heard:
        face = _Face("Finding the engine…", None, "muted", [])
    else:
        face = _running(view, view.nap) if view.nap else _ready(view)
    caption: Line = [(face.caption, f"bold {face.colour}")]
    if boxed:
        return framed(Panel(caption, partial(_dial, face, [])), width, height, boxed=True)
    return _dial(face, [caption], width, height)


def _dial(face: _Face, above: list[Line], width: int, height: int) -> list[Line]:
    below = [first_that_fits(width, *wordings) for wordings in face.below]
    room = height - len(above) - len(below)
    digits = []
    if face.seconds is not None:
        # Above the smallest size, digits keep a row clear on each side.
        digits = big_text([_digits(face.seconds)], width, max(room - 2, min(room, ROWS)))
    spare = room - len(digits)
    rows: list[Line] = [[(row, f"bold {face.colour}")] for row in digits]
    if spare >= 1:
        rows.append([])
    if spare >= 2:
        rows.insert(0, [])
    return in_the_middle([*above, *rows, *below], width, height)


def _digits(seconds: float) -> str:
    whole = max(0, math.ceil(seconds - 0.05))
    return f"{whole // 60:02}:{whole % 60:02}" if whole < _LONGEST_IN_MINUTES_S else duration(whole)


def _ready(view: View) -> _Face:
    nap_s = view.plan.nap_s
    presets = [_preset(minutes, chosen=minutes * 60 == nap_s) for minutes in NAP_PRESETS_MIN]
    keys: Line = [*joined(presets, gap(1)), (" min  ", "muted"), ("+ -", "bold primary")]
    return _Face("Ready to nap", nap_s, "primary", [[keys], _latest(view)])


def _preset(minutes: int, *, chosen: bool) -> Line:
    """Its first digit is its key."""
    key, rest = str(minutes)[0], str(minutes)[1:]
    if chosen:
        return [(f"[{minutes}]", "bold primary")]
    return [(f" {key}", "bold primary"), (f"{rest} ", "muted")]


def _running(view: View, nap: NapStatus) -> _Face:
    status = view.status
    alarm_in_s, limit_in_s = status.alarm_in_s or 0.0, status.limit_in_s or 0.0
    rings: Line = [("Rings at ", "muted"), (view.time_in(alarm_in_s), "bold foreground")]
    latest = _latest(view)
    if not view.watching:
        caption = "Snoozing" if status.phase is Phase.SNOOZED else "Wake up"
        return _Face(caption, alarm_in_s, "warning", [[rings]])
    left_s = min(nap.nap_s - nap.slept_s, limit_in_s)
    if nap.guessing:
        seconds = alarm_in_s if nap.slept_s else left_s
        return _Face("No signal: the count is a guess", seconds, "warning", [[rings], latest])
    if nap.paused:
        stands = "Counting down to the limit" if left_s == limit_in_s else "Paused until you sleep"
        return _Face("Awake again", left_s, "primary", [[[(stands, "muted")]], latest])
    if status.phase is Phase.SLEEPING:
        smart = [" or before deep sleep", " or sooner"] * nap.smart_wake
        smart = smart or [" or sooner in light sleep", " or sooner"] * bool(nap.wake_window_s)
        wordings = [[*rings, (words, "muted")] for words in (*smart, "")]
        return _Face("Asleep", alarm_in_s, "success", [wordings, latest])
    if not view.detecting:
        return _Face("No sensor: a plain timer", limit_in_s, "warning", [[rings]])
    if alarm_in_s < limit_in_s:
        return _Face("Perhaps asleep", left_s, "primary", [[rings], latest])
    if limit_in_s < nap.nap_s:
        counts: Line = [("Counting down to the limit", "muted")]
        return _Face("Waiting for sleep", limit_in_s, "primary", [[counts], latest])
    waited = f" · waited {duration(nap.elapsed_s)}"
    texts = f"Starts when you sleep{waited}", f"Starts at sleep{waited}", "Starts when you sleep"
    wordings = [[(text, "muted")] for text in texts]
    return _Face("Waiting for sleep", nap.nap_s, "primary", [wordings, latest])


def _latest(view: View) -> list[Line]:
    rings: Line = [("Rings by ", "muted"), (view.latest_ring(), "bold foreground")]
    return [[*rings, (" at the latest", "muted")], rings]
