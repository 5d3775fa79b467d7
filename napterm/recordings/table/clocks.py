"""Settles what a column of dates or times of day means, from the whole of it."""

from datetime import datetime, timedelta

import numpy as np

from napterm.model.numbers import DAY_S
from napterm.model.samples import Floats
from napterm.recordings.table.columns import SECONDS_IN

UNIX_S = (9e8, 4.2e9)  # 1998 to 2103


def unix_unit(number: float) -> str | None:
    """The unit in which this is a Unix time, if there is one."""
    units = ("s", "ms", "us", "ns")
    return next((unit for unit in units if UNIX_S[0] < number * SECONDS_IN[unit] < UNIX_S[1]), None)


def possible_starts(first: Floats, second: Floats, local: bool) -> tuple[float, ...]:
    """In Unix time, for dates that read as well day first as month first."""
    starts = np.array([first.min(), second.min()])
    starts = starts[(starts > UNIX_S[0]) & (starts < UNIX_S[1])]
    return tuple((from_local(starts) if local and len(starts) else starts).tolist())


def likelier(first: Floats, second: Floats) -> tuple[Floats, bool]:
    """The reading with fewer impossible times, else the shorter; and whether that settled it."""
    readings = [np.where(np.isfinite(times), times, np.nan) for times in (first, second)]
    faults = [int(np.isnan(times).sum()) for times in readings]
    if faults[0] != faults[1] or np.array_equal(first, second):
        return readings[faults[1] < faults[0]], True
    spans = [float(np.nanmax(times) - np.nanmin(times)) for times in readings]
    return readings[spans[1] < spans[0] - 1], abs(spans[0] - spans[1]) > 1


def date_stays_past_midnight(times: Floats) -> bool:
    """Some loggers write the date on which they started beside every time."""
    steps = np.diff(times)
    back = steps[steps < 0]
    return bool(len(back) == 1 < len(steps) and -DAY_S < back[0] < 3600 - DAY_S)


def from_clock(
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
    if in_order or np.sum(steps > 0) <= len(steps) / 10 + 1:
        times = np.unwrap(times, period=DAY_S)
    else:  # in no order, so the recording begins where the longest pause ends
        ticks = np.sort(times)
        start_s = ticks[np.argmax(np.diff(ticks, prepend=ticks[-1] - DAY_S))]
        times = times + DAY_S * (times < start_s)
    return times + DAY_S * (times.min() < 0), not in_minutes


def from_digits(numbers: Floats) -> Floats | None:
    """Seconds since midnight, if whole numbers skip 60 to 99 as 143059, 143100 do."""
    if numbers.min() < 100 or numbers.max() > 235959 or np.ptp(numbers) < 300:
        return None
    hours, minutes, seconds = numbers // 10_000, numbers // 100 % 100, numbers % 100
    if minutes.max() > 59 or seconds.max() > 59 or np.any(seconds % 1) or len(numbers) < 30:
        return None
    clock_s: Floats = hours * 3600 + minutes * 60 + seconds
    return clock_s


def from_local(wall_s: Floats) -> Floats:
    """Unix times from this machine's wall clock, which may be put back or forward on the way."""
    first_s, last_s = float(np.nanmin(wall_s)), float(np.nanmax(wall_s))
    if not UNIX_S[0] < first_s <= last_s < UNIX_S[1]:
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
