"""Lengths of time, as people type them."""

import re

_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_WITH_UNITS = re.compile(
    rf"(?:{_NUMBER} ?(?:h|hrs?|hours?) ?)?"
    rf"(?:{_NUMBER} ?(?:m|mins?|minutes?|$) ?)?"
    rf"(?:{_NUMBER} ?(?:s|secs?|seconds?))?",
    re.ASCII,
)


def read_minutes(text: str) -> float:
    """20, 20m, 1h30, 1.5h or 90s in minutes. Anything else is a `ValueError`."""
    text = re.sub(r",(?=\d\d?(?!\d))", ".", text.strip().lower())  # 1,000 is no decimal comma
    match = _WITH_UNITS.fullmatch(text)
    if not (text and match):
        return float(text)
    hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return hours * 60 + minutes + seconds / 60
