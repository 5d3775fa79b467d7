"""The detector's own values: its state, confidence, onset and evidence."""

from napterm.model.estimate import Depth, SleepState
from napterm.model.status import NapStatus
from napterm.tui.drawing.devices import device_problems, health
from napterm.tui.drawing.frame import Panel, titled
from napterm.tui.drawing.lines import Line, at_most, first_that_fits, gap, joined, middle, wrapped
from napterm.tui.drawing.nap.outcome import why_it_rang
from napterm.tui.view import View
from napterm.wording import chance, counted, duration

_NAMES = ("monitoring", "possible sleep", "confirming", "asleep")
_SHORT_NAMES = ("monitoring", "possible", "confirming", "asleep")
_PATH_ROWS = 2
_HEADING_WIDTH = 10
_NARROWEST_TABLE = 44


def detection_panel(view: View, nap: NapStatus) -> Panel:
    if words := _why_off(view, nap):
        return Panel(
            titled("Detection", "off", "muted"),
            lambda width, height: middle(
                at_most(wrapped(words, "foreground", width), height, width), height
            ),
        )
    colour = "success" if nap.state is SleepState.ASLEEP else "primary"
    sure: Line = [(chance(nap.confidence), f"bold {colour}"), (" sure of sleep", "muted")]

    def body(width: int, height: int) -> list[Line]:
        path, problems = _path(nap.state, colour, width), _problems(view, nap, width)
        if width >= _NARROWEST_TABLE:
            for table in _tables(view, nap, colour, width):
                roomy: list[Line] = [*path, [], *table, *([[], *problems] if problems else [])]
                if len(roomy) <= height:
                    return [[], *roomy] if len(roomy) < height else roomy
        words = at_most(_facts(view, nap, width) + problems, height - _PATH_ROWS, width)
        for phrase in nap.evidence:  # the most telling come first
            lines = wrapped(phrase[:1].upper() + phrase[1:], "muted", width, "· ")
            if _PATH_ROWS + len(words) + len(lines) <= height:
                words += lines
        air: list[Line] = [[]] if height > _PATH_ROWS + len(words) else []
        return [*path, *air, *words]

    notes = [[(f"{nap.detector} · ", "muted"), *sure], sure]
    return Panel(titled("Detection"), body, notes)


def _why_off(view: View, nap: NapStatus) -> str | None:
    if not view.watching:
        return f"{why_it_rang(nap)} Enter ends the snooze and the nap.".lstrip()
    if not view.detecting:
        return "With no sensor it cannot tell when you sleep. Press d to connect one."
    return None


def _path(state: SleepState, colour: str, width: int) -> list[Line]:
    reached = list(SleepState).index(state)
    names = _NAMES if width >= sum(map(len, _NAMES)) + 6 else _SHORT_NAMES
    space = max(0, width - sum(map(len, names))) // 3
    if not space:
        dots = "━".join("●" if index <= reached else "○" for index in range(len(names)))
        return [[(dots, colour), (f" {_NAMES[reached]}", f"bold {colour}")], []]
    track: Line = [gap(len(names[0]) // 2)]
    labels: Line = []
    for index, name in enumerate(names):
        passed = index <= reached
        if index:
            before = len(names[index - 1])
            length = before - before // 2 - 1 + space + len(name) // 2
            track.append(("━" * length, colour) if passed else ("─" * length, "border"))
            labels.append(gap(space))
        track.append(("●", f"bold {colour}") if passed else ("○", "muted"))
        labels.append((name, f"bold {colour}" if index == reached else "muted"))
    return [track, labels]


def _tables(view: View, nap: NapStatus, colour: str, width: int) -> list[list[Line]]:
    """The facts one under another, in ever fewer rows."""
    rows = _table_rows(view, nap, colour, width - _HEADING_WIDTH)
    plainer = {name: lines for name, lines in rows.items() if name != "Began"}
    plainest = {name: lines for name, lines in plainer.items() if name != "Sensors"}
    briefest = plainest | {"Evidence": rows["Evidence"][:2]}
    return [
        [
            [(("" if index else heading).ljust(_HEADING_WIDTH), "muted"), *line]
            for heading, lines in table.items()
            for index, line in enumerate(lines)
        ]
        for table in (rows, plainer, plainest, briefest)
    ]


def _table_rows(view: View, nap: NapStatus, colour: str, width: int) -> dict[str, list[Line]]:
    ago = f" ({nap.elapsed_s // 60:.0f} min ago)"
    rows: dict[str, list[Line]] = {
        "Began": [[(view.time_at(nap, 0), "foreground"), (ago, "muted")]],
        "Onset": [_onset(view, nap) or [("not yet", "muted")]],
    }
    if nap.onset_s is not None or nap.slept_s:
        amount = f" {duration(nap.slept_s)} of {duration(nap.nap_s)}"
        bar = _meter(nap.slept_s / nap.nap_s, colour, min(width - 16, 40))
        rows["Guessed" if nap.guessing else "Slept"] = [[*bar, (amount, "foreground")]]
    if nap.depth:
        steps = (
            [(depth.replace("_", " "), f"bold {colour}" if depth is nap.depth else "muted")]
            for depth in Depth
        )
        ladder = joined(steps, (" › ", "border"))
        rows["Depth"] = [
            first_that_fits(width, ladder, [(nap.depth.replace("_", " "), f"bold {colour}")])
        ]
    if nap.tap_mode:
        rows["Taps"] = [[(str(nap.taps), "bold foreground"), ("  tap Space now and then", "muted")]]
    rows["Evidence"] = [
        line for phrase in nap.evidence for line in wrapped(phrase, "foreground", width)
    ]
    rows["Sensors"] = [health(device, width) for device in view.status.devices]
    return rows


def _meter(share: float, colour: str, width: int) -> Line:
    filled = round(min(1, max(0, share)) * width)
    return [("━" * filled, colour), ("─" * (width - filled), "border")]


def _onset(view: View, nap: NapStatus) -> Line:
    if nap.onset_s is None:
        return []
    onset: Line = [(view.time_at(nap, nap.onset_s), "bold foreground")]
    if nap.onset_range_s:
        early, late = (view.time_at(nap, time_s) for time_s in nap.onset_range_s)
        onset.append((f" ({early}–{late})", "muted"))
    return onset


def _facts(view: View, nap: NapStatus, width: int) -> list[Line]:
    """The facts in as few lines as will hold them."""
    facts: list[Line] = [[("Onset ", "muted"), *onset]] if (onset := _onset(view, nap)) else []
    if nap.depth:
        depth: Line = [(nap.depth.replace("_", " "), "bold foreground")]
        named: Line = [("Depth ", "muted"), *depth]
        wordings = joined([*facts, named]), joined([*facts, depth])
        one = first_that_fits(width, *wordings, [])
        facts = [one] if one else [*facts, named]
    if nap.tap_mode:
        count = counted(nap.taps, "tap")
        facts.append([("Tap Space now and then: ", "muted"), (count, "bold foreground")])
    return facts


def _problems(view: View, nap: NapStatus, width: int) -> list[Line]:
    own = wrapped(nap.problem, "warning", width, "! ") if nap.problem else []
    devices = device_problems(view, width)
    return devices + own if view.sensing else devices or own
