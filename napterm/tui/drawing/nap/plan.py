"""Before a nap: how it will be timed, and how to begin."""

from napterm.device_kinds import BEST_FIRST, KINDS, TAP_ACCURACY
from napterm.model.devices import DeviceState
from napterm.model.naps import SMART_WAKE_CUTS_SHORT, is_long
from napterm.tui.drawing.devices import device_problems
from napterm.tui.drawing.frame import Panel, titled
from napterm.tui.drawing.lines import Line, at_most, middle, wrapped
from napterm.tui.view import View

_STEPS = (
    ("d", "Connect a heart-rate strap, an EEG headset or an accelerometer."),
    ("o", "No sensor? Turn on tap mode, and tap Space until you drift off."),
    ("s", "Start. The minutes count from when you fall asleep; a limit always rings."),
)
_OVER = {
    "demo": "That was the demo: s runs it again, q quits. For a real nap, run `napterm`.",
    "replay": "The replay is over: s plays it again, q quits.",
}
_SHORT_STEPS = ("Connect a sensor", "Or turn on tap mode", "Start the nap")


def plan_panel(view: View) -> Panel:
    def body(width: int, height: int) -> list[Line]:
        if not view.heard:
            return []
        needed = _needed(view, width)
        parts = [needed, _settings(view), _accuracy(view, width)]
        while len(parts) > 1 and sum(map(len, parts)) > height:
            parts.pop()
        air: list[Line] = [[]] if sum(len(part) + 1 for part in parts if part) <= height + 1 else []
        lines = [line for part in parts if part for line in (*air, *part)][len(air) :]
        return middle(at_most(lines, height, width), height)

    return Panel(titled("Next nap"), body, [[("o", "bold primary"), (" options", "muted")]])


def plan_rows(view: View, width: int) -> int:
    return 1 + len(_needed(view, width))


def long_nap_warning(view: View, width: int) -> list[Line]:
    if not (view.plan.smart_wake and is_long(view.plan.nap_s)):
        return []
    cure = "For a long nap, turn it off and use the wake window."
    return wrapped(f"{SMART_WAKE_CUTS_SHORT} {cure}", "warning", width, "! ")


def _needed(view: View, width: int) -> list[Line]:
    return _readiness(view, width) + long_nap_warning(view, width) + device_problems(view, width)


def guide_panel() -> Panel:
    def body(width: int, height: int) -> list[Line]:
        steps = [wrapped(text, "foreground", width, "   ") for _, text in _STEPS]
        if sum(map(len, steps)) > height:
            steps = [wrapped(text, "foreground", width, "   ") for text in _SHORT_STEPS]
        air: list[Line] = [[]] if sum(map(len, steps)) + 2 <= height else []
        lines: list[Line] = []
        for (key, _), ([(first, style)], *rest) in zip(_STEPS, steps, strict=True):
            lines += [*air, [(key, "bold primary"), (first[1:], style)], *rest]
        return middle(lines[len(air) :], height)

    return Panel(titled("First steps"), body)


def _readiness(view: View, width: int) -> list[Line]:
    if over := _OVER.get(view.status.mode):
        return wrapped(over, "success", width, "● ")
    if view.sensing:
        return wrapped("Ready: signals are coming in.", "success", width, "● ")
    if view.plan.tap_mode:
        return wrapped(
            "Ready: tap Space now and then, until you fall asleep.", "success", width, "● "
        )
    if view.plan.check_ins:
        return wrapped("Ready: answer each faint tone with Space.", "success", width, "● ")
    cause = "No signal yet" if view.status.devices else "No sensor"
    text = f"{cause}: it cannot tell when you sleep, and rings at the limit."
    return wrapped(text, "warning", width, "○ ")


def _settings(view: View) -> list[Line]:
    plan = view.plan
    ways = {"taps": plan.tap_mode, "check-ins": plan.check_ins, "holding": plan.hold}
    by_hand = " and ".join(way for way, chosen in ways.items() if chosen)
    settings = [
        ("Detector", plan.detector + (by_hand and f", with {by_hand}")),
        ("Smart wake", "on" if plan.smart_wake else "off"),
        ("Limit", view.wake_by or f"{plan.limit_s / 60:g} min from the start"),
    ]
    if plan.wake_window_s:
        settings.insert(2, ("Wake window", f"the last {plan.wake_window_s / 60:g} min"))
    return [[(f"{name:12}", "muted"), (value, "foreground")] for name, value in settings]


def _accuracy(view: View, width: int) -> list[Line]:
    kinds = {d.kind for d in view.status.devices if d.state is DeviceState.STREAMING}
    known = (KINDS[kind].accuracy for kind in BEST_FIRST if kind in kinds)
    best = next(known, TAP_ACCURACY if view.plan.tap_mode else "")
    return wrapped(best, "muted", width) if view.status.mode == "live" else []
