"""The next nap's options, and what each means."""

from napterm.device_kinds import TAP_ACCURACY
from napterm.model.naps import (
    LIMIT_MARGIN_MIN,
    LONG_NAP_WINDOW_MIN,
    SMART_WAKE_CAP_MIN,
    SMART_WAKE_UP_TO_MIN,
    make_plan,
)
from napterm.tui.drawing.lines import Line, wrapped
from napterm.tui.drawing.nap.idle import long_nap_warning, timing_warning
from napterm.tui.view import View
from napterm.wording import minutes

# Each option's key, name and meaning.
OPTIONS = {
    "length": ("m", "Minutes of sleep", "Only the time that you sleep counts."),
    "limit": (
        "l",
        "At the latest",
        "The alarm rings this long after the start, whatever the sensors say. "
        f"Unless you set it, it is the nap and {LIMIT_MARGIN_MIN} minutes, or with no sensor, "
        "the nap and your usual time to fall asleep.",
    ),
    "by": (
        "b",
        "Wake by",
        "Rings by this time at the latest; with no sensor, exactly then. "
        "2:30 means am or pm, whichever comes first.",
    ),
    "detector": ("d", "Finds sleep by", ""),
    "smart_wake": (
        "w",
        "Smart wake",
        "Rings early when deep sleep is near, to spare you its grogginess. "
        f"Without EEG or beat intervals, it just stops at {SMART_WAKE_CAP_MIN} minutes of sleep. "
        f"Unless you choose, it is on for naps up to {SMART_WAKE_UP_TO_MIN} minutes.",
    ),
    "wake_window": (
        "e",
        "Wake window",
        "Rings up to this many minutes early, when sleep is light. 0 is off. "
        f"Left empty, it is {LONG_NAP_WINDOW_MIN} for naps over {SMART_WAKE_UP_TO_MIN} minutes.",
    ),
    "tap_mode": (
        "t",
        "Tap mode",
        "Tap Space now and then, eyes shut. When the taps stop, you are asleep. " + TAP_ACCURACY,
    ),
    "check_ins": (
        "c",
        "Check-ins",
        "A faint tone now and then: answer with your button or Space. "
        "Auto is on with a button and no EEG.",
    ),
    "hold": ("h", "Hold the button", "No tones: the nap counts from when you let the button go."),
}
_DETECTOR_WORDS = {
    "fusion": "all signs",
    "classic": "low heart rate",
    "hrv": "heart rhythm",
    "stillness": "lying still",
}
_DETECTORS = {
    "fusion": "Weighs every signal there is, and keeps revising when sleep began. The best choice.",
    "classic": "Waits for heart rate to stay under a threshold. It misses most real sleep.",
    "hrv": "Waits for heart-rate variability to rise while you lie still. Needs beat intervals.",
    "stillness": "Waits for ten minutes of lying still. Needs an accelerometer.",
}


def always_asks(view: View) -> bool:
    """Whether the next nap has check-ins whatever the devices."""
    return make_plan(view.fitting_choices, view.profile).check_ins


def option_rows(view: View) -> list[str]:
    plan = view.plan
    values = {
        "length": f"{plan.nap_s / 60:g}",
        "limit": "not used" if view.wake_by else f"after {plan.limit_s / 60:g} min",
        "by": view.latest_ring() if view.wake_by else "not set",
        "detector": _DETECTOR_WORDS[plan.detector],
        "smart_wake": "on" if plan.smart_wake else "off",
        "wake_window": f"{plan.wake_window_s / 60:g} min" if plan.wake_window_s else "off",
        "tap_mode": "on" if plan.tap_mode else "off",
        "check_ins": "on" if always_asks(view) else "auto" if view.may_ask else "off",
        "hold": "on" if plan.hold else "off",
    }
    return [f" {key}  {name:18}{values[option]}" for option, (key, name, _) in OPTIONS.items()]


def explanation(view: View, option: str, width: int) -> list[Line]:
    meaning = OPTIONS[option][2] or (
        f"{_DETECTORS[view.plan.detector]} Its name is {view.plan.detector}."
    )
    if option == "length" and view.plan.plain_timer:
        meaning = "With no sensor, napterm cannot tell when you sleep. It is a plain timer."
    away = minutes(view.next_limit_s)
    when = "at" if view.plan.plain_timer else "by"
    latest = f"Started now, it rings {when} {view.latest_ring()}, in {away}."
    warning = long_nap_warning(view, width) if option == "smart_wake" else []
    if option in ("length", "limit", "by"):
        warning = timing_warning(view, width)
    words = warning or wrapped(meaning, "muted", width)
    return [*wrapped(latest, "bold foreground", width), [], *words]
