"""The big digits, and when the alarm will ring."""

import math
from dataclasses import dataclass
from functools import partial

from napterm.model.naps import NAP_PRESETS_MIN, Phase
from napterm.model.status import NapStatus
from napterm.model.text import duration
from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.frame import Panel, framed
from napterm.tui.drawing.lines import Line, centred, gap, middle
from napterm.tui.view import View

_LONGEST_IN_MINUTES_S = 100 * 60


@dataclass(frozen=True)
class _Face:
    caption: str
    seconds: float | None
    colour: str
    below: list[Line]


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
    room = height - len(above) - len(face.below)
    digits = [] if face.seconds is None else big_text([_digits(face.seconds)], width, room)
    spare = room - len(digits)
    rows: list[Line] = [[(row, f"bold {face.colour}")] for row in digits]
    if spare >= 1:
        rows.append([])
    if spare >= 2 and above:
        rows.insert(0, [])
    lines = [centred(line, width) for line in (*above, *rows, *face.below)]
    return middle(lines, height + 1)


def _digits(seconds: float) -> str:
    whole = max(0, math.ceil(seconds - 0.05))
    return f"{whole // 60:02}:{whole % 60:02}" if whole < _LONGEST_IN_MINUTES_S else duration(whole)


def _ready(view: View) -> _Face:
    nap_s = view.plan.nap_s
    presets: Line = [
        (f" {minutes} ", "bold reverse primary" if minutes * 60 == nap_s else "foreground")
        for minutes in NAP_PRESETS_MIN
    ]
    keys: Line = [*presets, gap(2), ("keys ", "muted"), ("1 2 3 9 + -", "primary")]
    below = [keys, _latest(view)]
    return _Face("Ready to nap", nap_s, "primary", below)


def _running(view: View, nap: NapStatus) -> _Face:
    status = view.status
    alarm_in_s = status.alarm_in_s or 0.0
    rings: Line = [("Rings at ", "muted"), (view.time_in(alarm_in_s), "bold foreground")]
    if not view.watching:
        caption = "Snoozing" if status.phase is Phase.SNOOZED else "Wake up"
        return _Face(caption, alarm_in_s, "warning", [rings, []])
    limit_in_s = status.limit_in_s or 0.0
    latest = _latest(view)
    if status.phase is Phase.SLEEPING:
        if nap.smart_wake:
            rings.append((" or before deep sleep", "muted"))
        return _Face("Asleep", alarm_in_s, "success", [rings, latest])
    if not (status.devices or nap.tap_mode or status.mode != "live"):
        return _Face("No sensor: a plain timer", limit_in_s, "warning", [[], latest])
    if limit_in_s < nap.nap_s:
        counts: Line = [("Counting down to the limit", "muted")]
        return _Face("Waiting for sleep", limit_in_s, "primary", [counts, latest])
    waited: Line = [(f"Starts when you sleep · {duration(nap.elapsed_s)} in", "muted")]
    return _Face("Waiting for sleep", nap.nap_s, "primary", [waited, latest])


def _latest(view: View) -> Line:
    return [
        ("Rings by ", "muted"),
        (view.latest_ring(), "bold foreground"),
        (" at the latest", "muted"),
    ]
