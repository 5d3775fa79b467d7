"""The main screen between naps: the wordmark, the next step, and the last nap."""

import time

from textual.geometry import Region

from napterm.control.deadline import FAR_OFF_S
from napterm.history.summary import local_time, slept_s, watched_s
from napterm.model.naps import (
    NAP_PRESETS_MIN,
    SMART_WAKE_CUTS_SHORT,
    NapRecord,
    allowance_s,
    is_long,
)
from napterm.tui.drawing.big_text import wordmark
from napterm.tui.drawing.devices import device_name, device_problems
from napterm.tui.drawing.lines import (
    Line,
    first_that_fits,
    gap,
    in_runs,
    in_the_middle,
    joined,
    wrapped,
)
from napterm.tui.drawing.nap.layout import Pieces
from napterm.tui.drawing.nap.sensors import close_ups
from napterm.tui.drawing.shades import mix
from napterm.tui.drawing.timeline.axis import Axis, Mark, axis_lines
from napterm.tui.view import View
from napterm.wording import minutes

_OVER = {
    "demo": "That was the demo: s runs it again, q quits. For a real nap, run `napterm`.",
    "replay": "The replay is over: s plays it again, q quits.",
}
_NEW_HERE = "New here? `napterm setup` checks that you will hear the alarm."
_WIDEST_TEXT = 64


def idle_pieces(view: View, area: Region) -> Pieces:
    width = min(area.width, _WIDEST_TEXT)
    parts = _next_step(view, width)
    needed = sum(len(part) + 1 for part in parts)
    if view.last_nap and view.status.mode == "live":
        last = _last_nap(view, view.last_nap, width)
        parts.append(last if area.height - needed >= 5 + len(last) else last[:1])
    elif view.status.mode == "live":
        parts.append(wrapped(_NEW_HERE, "muted", width))
    rows = sum(len(part) + 1 for part in parts)
    spare = area.height - rows - 6
    pieces = close_ups(view, area, min(9, spare))
    if pieces:
        area = area.shrink((0, 0, area.bottom - min(region.y for region, _ in pieces), 0))
    parts.insert(0, _wordmark(view, area.width, max(0, area.height - rows)))
    air: list[Line] = [[]] * (area.height >= rows - 1)
    lines = [line for part in parts if part for line in (*air, *part)][len(air) :]
    return [*pieces, (area, in_the_middle(lines[: area.height], *area.size))]


def long_nap_warning(view: View, width: int) -> list[Line]:
    if not (view.plan.smart_wake and is_long(view.plan.nap_s)):
        return []
    cure = "For a long nap, turn it off and use the wake window."
    return wrapped(f"{SMART_WAKE_CUTS_SHORT} {cure}", "warning", width, "! ")


def timing_warning(view: View, width: int, *, way: str = "") -> list[Line]:
    """If the latest time may not be what was meant. `way` is the key that leads to the options."""
    plan, limit_s = view.plan, view.next_limit_s
    usual_s, nap_min = plan.nap_s + allowance_s(view.latency_s), f"{plan.nap_s / 60:g}"
    far = view.wake_by and limit_s > FAR_OFF_S
    text = f"{view.latest_ring()} is {minutes(limit_s)} away. " if far else ""
    if plan.plain_timer and limit_s > usual_s:
        cure = "b and leave it empty" if view.wake_by else f"l and type {usual_s / 60:g}"
        text += f"With no sensor it rings {'then' if far else f'at {view.latest_ring()}'}, "
        text += f"not after {nap_min} min. For the {nap_min}, press {way}{cure}."
    elif far:
        text += f"To change that, press {way}b."
    return wrapped(text, "warning", width, "! ")


def _wordmark(view: View, width: int, height: int) -> list[Line]:
    return [
        in_runs((cell, f"bold {mix('primary', 'eeg', x / len(row))}") for x, cell in enumerate(row))
        for row in wordmark(width, height, halves=view.shades)
    ]


def _next_step(view: View, width: int) -> list[list[Line]]:
    """Nothing here counts down, or says that an alarm is set."""
    nap_min = view.plan.nap_s / 60
    presets = [_preset(length, chosen=length == nap_min) for length in NAP_PRESETS_MIN]
    plain, away = view.plan.plain_timer, f", in {minutes(view.next_limit_s)}"
    when = view.latest_ring(), "foreground"
    would: Line = [("It would ring at " if plain else "It would wake you by ", "muted"), when]
    wordings: list[Line] = [[*would, (" at the latest", "muted")], would]
    if plain or view.wake_by:
        brief: Line = [("At " if plain else "By ", "muted"), when]
        wordings = [[*words, (away, "foreground")] for words in (would, brief)]
    start: list[Line] = [
        [(f"  Press s to start a {nap_min:g}-minute nap  ", "bold reverse primary")],
        [*joined(presets, gap(1)), (" min  ", "muted"), ("+ -", "bold primary")],
        first_that_fits(width, *wordings),
    ]
    timing = timing_warning(view, width, way="o, then ")
    notes = timing if timing and plain else timing + _readiness(view, width)
    notes += long_nap_warning(view, width) + device_problems(view, width)
    return [[[("No nap is running. No alarm is set.", "muted")]], start, notes]


def _preset(length: int, *, chosen: bool) -> Line:
    """Its first digit is its key."""
    key, rest = str(length)[0], str(length)[1:]
    if chosen:
        return [(f"[{length}]", "bold primary")]
    return [(f" {key}", "bold primary"), (f"{rest} ", "muted")]


def _readiness(view: View, width: int) -> list[Line]:
    plan = view.plan
    if over := _OVER.get(view.status.mode):
        ready = over
    elif plan.hold:
        ready = "Hold the button down until you fall asleep."
    elif plan.tap_mode:
        ready = "Tap Space now and then, until you fall asleep."
    elif plan.check_ins:
        ready = "Answer each faint tone with the button or Space."
    elif view.sensing:
        ready = f"{device_name(view.sensors[0]) if len(view.sensors) == 1 else 'Your sensors'}"
        ready += " will tell when you sleep."
    elif view.sensors:
        return wrapped("No signal yet, so it cannot tell when you sleep.", "warning", width, "○ ")
    else:
        spare_s, text = view.next_limit_s - plan.nap_s, "With no sensor it goes by the clock"
        if spare_s > 0:
            text += f": {minutes(spare_s)} to fall asleep, then your {plan.nap_s / 60:g}"
        return wrapped(f"{text}. Press d to connect one.", "muted", width)
    return wrapped(ready, "success", width, "● ")


def _last_nap(view: View, nap: NapRecord, width: int) -> list[Line]:
    began, slept, end_s = local_time(nap), slept_s(nap), watched_s(nap) or 0.0
    today = began.timetuple()[:3] == time.localtime(view.at)[:3]
    title: Line = [
        ("Last nap", "bold foreground"),
        (" today" if today else f" {began:%-d %b}", "muted"),
    ]
    length: Line = (
        [(f"{minutes(slept)} of sleep", "success")] if slept else [(minutes(end_s), "foreground")]
    )
    refreshed = nap.rating.refreshed if nap.rating else None
    felt: Line = [(f"refreshed {refreshed} of 5", "foreground")] if refreshed else []

    def mark(time_s: float, word: str, colour: str) -> Mark:
        return Mark(time_s, word, f"{local_time(nap, time_s):%H:%M}", colour)

    rang = nap.outcome.alarm_s is not None
    marks = [mark(end_s, "alarm" if rang else "ended", "warning"), mark(0, "began", "muted")]
    stated_s = nap.rating.onset_s if nap.rating else None
    onset_s = nap.outcome.onset_s if stated_s is None else stated_s
    if onset_s is not None:
        marks.insert(0, mark(onset_s, "asleep", "success"))
    summary = first_that_fits(width, joined([title, length, felt]), joined([title, length]))
    return [summary, *axis_lines(Axis(end_s, end_s, tuple(marks)), width, 1)]
