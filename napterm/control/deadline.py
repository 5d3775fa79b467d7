"""Turns "wake me by 14:30" into a limit in minutes."""

import re
from datetime import datetime, timedelta

from napterm.errors import UsageError
from napterm.model.naps import LONGEST_NAP_MIN

FAR_OFF_S = 6 * 3600  # a wake-by time beyond this was probably meant otherwise
_TIME_OF_DAY = re.compile(
    r"(\d{1,2})(?:[:.]?(\d\d))?\s*(?:([ap])\.?(?:m\.?)?)?", re.IGNORECASE | re.ASCII
)


def minutes_until(time_of_day: str, now_at: float) -> float:
    """Minutes that really pass until the local clock next shows `time_of_day`.

    2:30 and 7 may mean either half of the day, unlike 02:30, 14:30 and 2:30pm.
    When daylight saving skips that time, it is the moment of the skip. When the time comes twice,
    it is the first that lies ahead.
    """
    hours, minute = _parse(time_of_day)
    return min(_minutes_until(hour, minute, now_at) for hour in hours)


def _minutes_until(hour: int, minute: int, now_at: float) -> float:
    at = now_at // 60 * 60
    shown = datetime.fromtimestamp(at)
    while at - now_at < LONGEST_NAP_MIN * 60:
        at += 60
        before, shown = shown, datetime.fromtimestamp(at)
        target = shown.replace(hour=hour, minute=minute)
        if target > shown:
            target -= timedelta(days=1)
        if target == shown or before < target:
            break
    return min((at - now_at) / 60, LONGEST_NAP_MIN)


def _parse(text: str) -> tuple[tuple[int, ...], int]:
    """The hours that may be meant, and the minute."""
    if match := _TIME_OF_DAY.fullmatch(text.strip()):
        hour, minute, half = int(match[1]), int(match[2] or 0), (match[3] or "").lower()
        on_a_dial = 1 <= hour <= 12
        if minute < 60 and half and on_a_dial:
            return (hour % 12 + 12 * (half == "p"),), minute
        if minute < 60 and not half and hour < 24:
            either = on_a_dial and not match[1].startswith("0")
            return ((hour % 12, hour % 12 + 12) if either else (hour,)), minute
    raise UsageError(f"{text!r} is not a time of day. Write it like 14:30 or 2:30pm.")
