"""Reads what a user gives for the start or the end of a part: --from and --to."""

import re
from dataclasses import dataclass
from datetime import date, time, timedelta, timezone

from napterm.model.durations import read_minutes

_MOMENT = re.compile(
    r"(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:[t ,]+|$))?"
    r"(?:(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.(?P<part>\d+))?)?|(?= ?[ap]m))"
    r" ?(?P<half>[ap]m)? ?(?P<zone>(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<h>\d\d?):?(?P<m>\d\d)?)?))?"
)
_MOST_MINUTES = 2e7


@dataclass(frozen=True)
class Bound:
    """Either `after_s` from the recording's start, or a `day`, a time of day, or both."""

    text: str
    after_s: float | None = None
    day: date | None = None
    of_day: time | None = None


def read_bound(text: str) -> Bound:
    """Raises ValueError with what to write instead."""
    text = text.strip()
    try:
        if text and (match := _MOMENT.fullmatch(text.casefold())):
            day = date(*map(int, match.group("year", "month", "day"))) if match["year"] else None
            if not day or 1970 < day.year < 2200:
                return Bound(text, day=day, of_day=_of_day(match) if match["hour"] else None)
        elif ":" not in text and 0 <= (minutes := read_minutes(text)) < _MOST_MINUTES:
            return Bound(text, after_s=minutes * 60)
    except ValueError:
        pass
    raise ValueError(
        f"{text!r} is no time. Give one such as 13:10 or '2025-03-04 13:10', "
        "or minutes from the start, such as 90"
    )


def _of_day(match: re.Match[str]) -> time:
    hour, minute, second, hours, minutes = (
        int(match[name] or 0) for name in ("hour", "minute", "second", "h", "m")
    )
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + 12 * (match["half"] == "pm")
    offset = timedelta(hours=hours, minutes=minutes) * (-1 if match["sign"] == "-" else 1)
    micros = int((match["part"] or "")[:6].ljust(6, "0"))
    return time(hour, minute, second, micros, timezone(offset) if match["zone"] else None)
