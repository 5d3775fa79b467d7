"""Turns "wake me by 14:30" into a limit in minutes."""

import re
from datetime import datetime, timedelta

from napterm.errors import UsageError
from napterm.model.naps import LONGEST_NAP_MIN

_TIME_OF_DAY = re.compile(r"(\d{1,2})(?:[:.]?(\d\d))?\s*([ap]m)?", re.IGNORECASE | re.ASCII)


def minutes_until(time_of_day: str, now_at: float) -> float:
    """Minutes that really pass until the local clock next shows `time_of_day`.

    When daylight saving skips that time, it is the moment of the skip. When the time comes twice,
    it is the first that lies ahead.
    """
    hour, minute = _parse(time_of_day)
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


def _parse(text: str) -> tuple[int, int]:
    match = _TIME_OF_DAY.fullmatch(text.strip())
    if match and (match[2] or match[3]):
        hour, minute, half = int(match[1]), int(match[2] or 0), (match[3] or "").lower()
        if minute < 60 and (1 <= hour <= 12 if half else hour < 24):
            return (hour % 12 + 12 * (half == "pm") if half else hour), minute
    raise UsageError(f"{text!r} is not a time of day. Write it like 14:30 or 2:30pm.")
