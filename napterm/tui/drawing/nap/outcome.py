"""Sentences about the alarm: why it rang, and when it will."""

from napterm.model.naps import AlarmReason, Ending, Phase
from napterm.model.status import NapStatus
from napterm.tui.view import View

_ENDINGS: dict[AlarmReason | None, str] = {
    AlarmReason.DEEP_SLEEP: "; deep sleep was near",
    AlarmReason.LIGHT_SLEEP: "; sleep seemed light",
    AlarmReason.LIMIT: ", up to the limit",
}


def why_it_rang(nap: NapStatus) -> str:
    if nap.alarm_s is None and nap.ending is not Ending.UP:
        return ""
    if nap.onset_s is None and nap.slept_s < min(60, nap.nap_s / 2):
        over = "You are up." if nap.ending is Ending.UP else "Time is up."
        return over if nap.plain_timer else f"{over} No sleep was detected."
    amount = f"{max(1, round(nap.slept_s / 60))} min of sleep{_ENDINGS.get(nap.alarm_reason, '')}."
    if nap.guessing:
        return f"No signal, so a guess: {amount}"
    return f"Perhaps {amount}" if nap.onset_s is None else f"About {amount}"


def parting_words(view: View) -> str | None:
    """What goes on after the dashboard has closed, in lines that fit a phone."""
    status = view.status
    if view.nap is None or status.mode != "live":
        return None
    due, latest = view.time_in(status.alarm_in_s or 0.0), view.latest_ring()
    if view.trouble:
        return f"The engine is not answering,\nso the alarm may not ring at {due}."
    if status.phase is Phase.RINGING:
        return "The alarm is still ringing.\n`napterm stop` dismisses it."
    when = {
        Phase.WAITING: f"by {latest} at the latest",
        Phase.SLEEPING: f"at about {due},\nand by {latest} at the latest",
    }.get(status.phase, f"again at {due}")
    return (
        f"The nap is still running.\nIt rings {when}.\n"
        "`napterm` shows it again.\n`napterm stop` ends it."
    )
