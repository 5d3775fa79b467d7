"""How the running nap stands, in plain words."""

from dataclasses import dataclass

from napterm.model.estimate import SleepState
from napterm.model.naps import Phase
from napterm.model.status import NapStatus
from napterm.tui.drawing.nap.outcome import why_it_rang
from napterm.tui.view import View

_NOT_SURE = [
    "Not sure that you sleep, so it allows your usual time to fall asleep.",
    "Not sure, so it waits longer.",
]


@dataclass(frozen=True)
class Standing:
    """`left_s` is sleep still to come if `of_sleep`, and else the time until the alarm.

    `rings_in_s` is None while only the latest time is known, and `notes` are wordings of why or
    what to do, the longest first.
    """

    headline: str
    colour: str
    left_s: float
    of_sleep: bool
    rings_in_s: float | None
    notes: list[str]


def standing(view: View, nap: NapStatus) -> Standing:
    status = view.status
    alarm_in_s, limit_in_s = status.alarm_in_s or 0.0, status.limit_in_s or 0.0
    if not view.watching:
        headline = "Snoozing" if status.phase is Phase.SNOOZED else "Wake up"
        note = f"{why_it_rang(nap)} Enter ends the nap.".lstrip()
        return Standing(headline, "warning", alarm_in_s, False, alarm_in_s, [note])
    if not view.detecting:
        note = "No sensor tells when you sleep."
        return Standing("Napping by the clock", "primary", limit_in_s, False, limit_in_s, [note])
    counting = not nap.paused and (alarm_in_s < limit_in_s or nap.onset_s is not None)
    headline, colour = _headline(view, nap, counting=counting)
    left_s = nap.nap_s - (nap.slept_s if counting or nap.paused else 0)
    if nap.onset_s is None and not nap.guessing and (counting or left_s <= 0):
        # Such a count may run past the nap's length, so only the alarm can be counted down to.
        waits = alarm_in_s > left_s + 1 and not (nap.tap_mode or nap.asks)
        notes = _NOT_SURE if waits else _notes(nap)
        return Standing(headline, colour, alarm_in_s, False, alarm_in_s, notes)
    if counting and (nap.onset_s is not None or (nap.guessing and nap.slept_s)):
        left_s = min(left_s, alarm_in_s)
    rings_in_s = alarm_in_s if counting else None
    return Standing(
        headline, colour, min(left_s, limit_in_s), left_s < limit_in_s, rings_in_s, _notes(nap)
    )


def _headline(view: View, nap: NapStatus, *, counting: bool) -> tuple[str, str]:
    if nap.guessing:
        return "No signal: the count is a guess", "warning"
    if nap.paused:
        return "Awake again: the count waits", "primary"
    if nap.onset_s is not None:
        return f"Asleep since about {view.time_at(nap, nap.onset_s)}", "success"
    if counting:
        return "Perhaps asleep", "primary"
    drowsy = nap.state is not SleepState.MONITORING
    return "You may be drifting off" if drowsy else "Waiting for you to fall asleep", "primary"


def _notes(nap: NapStatus) -> list[str]:
    if nap.onset_s is None and nap.tap_mode:
        return ["Tap Space now and then, until you drift off.", "Tap Space now and then."]
    if nap.onset_s is None and nap.asks:
        return ["Press the button or Space at each faint tone.", "Press at each faint tone."]
    reasons = () if nap.guessing else nap.evidence
    texts = (", and ".join(reasons[:count]) for count in (2, 1) if reasons)
    return [f"{text[:1].upper()}{text[1:]}." for text in texts]
