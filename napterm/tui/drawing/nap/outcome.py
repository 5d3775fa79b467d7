"""Sentences about the alarm: why it rang, and when it will."""

from napterm.model.naps import AlarmReason, Phase
from napterm.model.status import NapStatus
from napterm.tui.view import View


def why_it_rang(nap: NapStatus) -> str:
    if nap.alarm_s is None:
        return ""
    if nap.onset_s is None:
        return "Time is up. No sleep was detected."
    slept = f"About {max(1, round((nap.alarm_s - nap.onset_s) / 60))} min of sleep"
    if nap.alarm_reason is AlarmReason.DEEP_SLEEP:
        return f"{slept}; deep sleep was near."
    return f"{slept}, up to the limit." if nap.alarm_reason is AlarmReason.LIMIT else f"{slept}."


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
