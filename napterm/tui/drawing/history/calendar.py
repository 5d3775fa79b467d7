"""A calendar with a column for each week, in which a day shows how long it was slept in."""

from collections.abc import Sequence
from datetime import date, timedelta

from napterm.history.statistics import Day
from napterm.tui.drawing.lines import Line, Span, gap, joined, width_of, wrapped
from napterm.tui.drawing.shades import mix
from napterm.wording import counted, minutes

_LEVELS_MIN = {"under 15 min": 0, "15-24": 15, "25-44": 25, "45 or more": 45}
_HEIGHTS = "▁▃▅▇"  # each has its own look in ASCII too
_HEATS = (
    mix("surface", "primary", 0.4),
    mix("surface", "primary", 0.75),
    mix("primary", "success", 0.45),
    "success",
)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_GUTTER, _WEEK = 4, 3
_MOST_WEEKS = 53


def calendar(days: Sequence[Day], width: int, *, shades: bool) -> list[Line]:
    """As many weeks as fit, up to the latest nap. Without shades, a day's height tells."""
    by_date = {date.fromisoformat(day.date): day for day in days}
    last = max(by_date)
    weeks = max(1, min(_MOST_WEEKS, (width - _GUTTER + 1) // _WEEK))
    mondays = [last - timedelta(last.weekday(), weeks=back) for back in reversed(range(weeks))]
    lines = [_months(mondays, last, width)]
    for weekday, name in enumerate(_WEEKDAYS):
        row: Line = [(name, "muted")]
        for when in (monday + timedelta(weekday) for monday in mondays):
            row += [gap(1), _tile(by_date.get(when), shades)] if when <= last else []
        lines.append(row)
    shown = [day for when, day in by_date.items() if when >= mondays[0]]
    naps, slept_s = sum(day.naps for day in shown), sum(day.slept_s for day in shown)
    total = counted(naps, "nap") + f" and {minutes(slept_s)} of sleep" * bool(slept_s)
    total += f" in the {counted(weeks, 'week')} to {last.day} {last:%b %Y}."
    return [*lines, [], *_key(width, shades), *wrapped(total, "foreground", width)]


def _months(mondays: Sequence[date], last: date, width: int) -> Line:
    """A month's name stands over the week in which it begins."""
    row = ""
    for x, monday in enumerate(mondays):
        end = min(last, monday + timedelta(6))
        if end.month != (monday - timedelta(1)).month or (x == 0 and end.day <= 14):
            name = f"{end:%Y}" if end.month == 1 and len(mondays) > 26 else f"{end:%b}"
            row = row.ljust(min(_GUTTER + x * _WEEK, width - len(name))) + name
    return [(row, "muted")]


def _tile(day: Day | None, shades: bool) -> Span:
    if day is None:
        return ("▆▆", "surface") if shades else ("· ", "border")
    if not day.slept_s:
        return "○ ", "muted"
    return _level(sum(round(day.slept_s / 60) >= m for m in _LEVELS_MIN.values()) - 1, shades)


def _level(level: int, shades: bool) -> Span:
    if shades:
        return "▆▆", _HEATS[level]
    return _HEIGHTS[level] * 2, "success" if level == len(_HEIGHTS) - 1 else "primary"


def _key(width: int, shades: bool) -> list[Line]:
    items = [[_level(i, shades), (f" {name}", "muted")] for i, name in enumerate(_LEVELS_MIN)]
    items.append([("○ none measured", "muted")])
    whole = joined(items, gap(3))
    return (
        [whole] if width_of(whole) <= width else [joined(items[i : i + 3], gap(1)) for i in (0, 3)]
    )
