"""Turns a column of times, whatever their form, into seconds from the recording's start."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from napterm.model.samples import Floats
from napterm.recordings.columns import SECONDS_IN, Column
from napterm.recordings.numbers import median
from napterm.recordings.recording import DAY_S, LONGEST_DAYS, LONGEST_S, Unreadable, quoted
from napterm.recordings.rows import Rows
from napterm.recordings.skipped import Lines
from napterm.recordings.stamps import Form

AS_IT_STANDS_BELOW_S = 60.0
_UNIX_S = (9e8, 4.2e9)  # 1998 to 2103
_SPREADSHEET_DAYS = (36526, 73051)  # 2000 to 2100, as spreadsheets count
_SPREADSHEET_1970 = 25569
# With no unit given, rows at least this far apart are timed in milliseconds.
_MILLISECONDS_FROM = {"motion": 4, "beats": 100}
_SLOW_MILLISECONDS_FROM = 500


@dataclass(frozen=True)
class Timeline:
    """A time for each row, NaN where it turned out to be impossible."""

    time_s: Floats
    started_at: float | None = None
    time_of_day_s: float | None = None
    warnings: list[str] = field(default_factory=list)


def make_timeline(rows: Rows, column: Column, times: Floats) -> Timeline:
    warnings: list[str] = []
    form, other = rows.stamps.form, rows.columns.get("other_time")
    certain = True
    if other is None:
        times, form = _from_numbers(times, column, rows, warnings)
    elif form is Form.CLOCK:
        times, certain = _from_clock(times, other, warnings)
    else:
        times, certain = _likelier(times, other)
    first_s = float(np.nanmin(times))
    check_span(times, rows.lines)
    if rows.layout.exported:
        check_span(np.append(times, 0), np.append(rows.lines, rows.lines[0]))
        return Timeline(np.where(times >= 0, times, np.nan))
    if form is Form.LOCAL and not certain:
        return Timeline(np.round(times - first_s, 6), None, first_s % DAY_S, warnings)
    if form is Form.LOCAL and column.unit != "UTC":
        times = _from_local(times)
        first_s = float(np.nanmin(times))
    if form in (Form.LOCAL, Form.ZONED):
        known = certain and _UNIX_S[0] < first_s < _UNIX_S[1]
        return Timeline(np.round(times - first_s, 6), first_s if known else None, None, warnings)
    zero_s = 0.0 if 0 <= first_s < AS_IT_STANDS_BELOW_S else first_s
    time_s = np.round(times - zero_s, 6)
    if rows.layout.started_at is not None and not zero_s:
        return Timeline(time_s, rows.layout.started_at, None, warnings)
    of_day = form is Form.CLOCK and certain and zero_s
    return Timeline(time_s, None, zero_s % DAY_S if of_day else None, warnings)


def check_span(time_s: Floats, lines: Lines) -> None:
    if np.nanmax(time_s) - np.nanmin(time_s) > LONGEST_S:
        away_s = np.abs(time_s - np.nanmedian(time_s))[::-1]
        raise Unreadable(
            f"with this row the recording spans more than {LONGEST_DAYS} days, which is the limit. "
            "Correct its time, or cut out the part you need.",
            int(lines[::-1][np.nanargmax(away_s)]),
        )


def _from_numbers(
    numbers: Floats, column: Column, rows: Rows, warnings: list[str]
) -> tuple[Floats, Form]:
    typical = median(numbers)
    scales = [SECONDS_IN[column.unit]] if column.unit in SECONDS_IN else [1, 1e-3, 1e-6, 1e-9]
    for scale in scales:
        if _UNIX_S[0] < typical * scale < _UNIX_S[1]:
            return numbers * scale, Form.ZONED
    steps = np.diff(np.sort(numbers))
    step = median(steps[steps > 0]) or 1.0
    if rows.stamps.numbers.unsure and step < 0.1 and _is_slow(rows) and len(steps) > 3:
        cause = f"the time {numbers[0]:.3f} may mean {numbers[0] * 1000:.0f}."
        raise Unreadable(f"{cause} Save times with no thousands separator.", int(rows.lines[0]))
    if len(scales) == 1:
        return numbers * scales[0], Form.NUMBER
    cure = "If that is wrong, name it time_s or time_ms."
    if step < 60.5 / DAY_S and _SPREADSHEET_DAYS[0] < typical < _SPREADSHEET_DAYS[1]:
        return np.round((numbers - _SPREADSHEET_1970) * DAY_S, 3), Form.LOCAL
    if step < 30.5 / DAY_S and 0 <= typical < 2:
        warnings.append(f"took {quoted(column.name)} for a spreadsheet's parts of a day. {cure}")
        return np.unwrap(np.round(numbers * DAY_S, 3), period=DAY_S), Form.CLOCK
    least = min(_MILLISECONDS_FROM.get(kind, _SLOW_MILLISECONDS_FROM) for kind in rows.layout.kinds)
    if step >= least * 1000 or abs(typical) > 1e10:
        cause = f"{quoted(column.name)} has no unit, and is not in seconds or Unix time."
        raise Unreadable(f"{cause} Name it time_ms, time_us or time_ns.", rows.layout.skip or 1)
    if step < least:
        return numbers, Form.NUMBER
    warnings.append(f"took {quoted(column.name)} for milliseconds: it rises by {step:g}. {cure}")
    return numbers / 1000, Form.NUMBER


def _is_slow(rows: Rows) -> bool:
    """Whether rows come a second or so apart, if their times are in seconds."""
    layout = rows.layout
    in_seconds = layout.time is not None and layout.time.unit not in ("min", "h")
    return in_seconds and not layout.exported and "motion" not in layout.kinds


def _likelier(first: Floats, second: Floats) -> tuple[Floats, bool]:
    """The reading with fewer impossible times, else the shorter; and whether that settled it."""
    readings = [np.where(np.isfinite(times), times, np.nan) for times in (first, second)]
    if np.array_equal(first, second):
        return readings[0], True
    faults = [int(np.isnan(times).sum()) for times in readings]
    if faults[0] != faults[1]:
        return readings[faults[1] < faults[0]], True
    spans = [float(np.nanmax(times) - np.nanmin(times)) for times in readings]
    return readings[spans[1] < spans[0] - 1], abs(spans[0] - spans[1]) > 1


def _from_clock(
    hours_first: Floats, minutes_first: Floats, warnings: list[str]
) -> tuple[Floats, bool]:
    """Seconds that run on past midnight, and whether they tell the time of day."""
    short = hours_first != minutes_first
    if np.isinf(hours_first).any():
        in_minutes = True
    elif short.any() and not np.any(~short & (hours_first > 0)):
        in_minutes = bool(minutes_first[0] < 60)
        parts = "minutes and seconds" if in_minutes else "hours and minutes"
        warnings.append(f"took the times for {parts}. If that is wrong, write them as h:mm:ss.")
    else:  # beside full times: before the first hour, or from a program that leaves out ":00"
        in_minutes = bool(np.ptp(minutes_first) < np.ptp(np.unwrap(hours_first, period=DAY_S)))
    times = minutes_first if in_minutes else hours_first
    steps = np.diff(times)
    in_order = np.sum(steps < 0) <= len(steps) / 10 + 1
    # Spreadsheets show times as mm:ss.0, and some loggers use a 12-hour clock with no AM or PM.
    if in_order and in_minutes and times.max() < 3600 and np.any(steps < -3400):
        return np.unwrap(times, period=3600), False
    if in_order and 3600 <= times.min() <= times.max() < 46800 and np.any(steps < -42600):
        return np.unwrap(times, period=DAY_S / 2), False
    if times.max() > DAY_S + 1:
        return times, False
    times = np.unwrap(times, period=DAY_S)
    return times + DAY_S * (times.min() < 0), not in_minutes


def _from_local(wall_s: Floats) -> Floats:
    """Unix times from this machine's wall clock, which may be put back or forward on the way."""
    first_s, last_s = float(np.nanmin(wall_s)), float(np.nanmax(wall_s))
    if not _UNIX_S[0] < first_s <= last_s < _UNIX_S[1]:
        return wall_s
    if (offset_s := _offset_s(first_s, fold=0)) == _offset_s(last_s, fold=1):
        return wall_s - offset_s
    quarters, which = np.unique(np.nan_to_num(wall_s, nan=first_s) // 900, return_inverse=True)
    offsets_s = np.array([[_offset_s(q * 900, fold) for q in quarters.tolist()] for fold in (0, 1)])
    repeated = (offsets_s[0] > offsets_s[1])[which]
    put_back = np.logical_or.accumulate(repeated & (np.diff(wall_s, prepend=first_s) < -900))
    unix_s: Floats = wall_s - offsets_s[put_back.astype(int), which]
    return unix_s


def _offset_s(wall_s: float, fold: int) -> int:
    moment = datetime(1970, 1, 1) + timedelta(seconds=wall_s)
    return round(wall_s - moment.replace(fold=fold).timestamp())
