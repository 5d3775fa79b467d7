"""Turns a column of times, whatever their form, into seconds from the recording's start."""

from dataclasses import dataclass

import numpy as np

from napterm.model.numbers import DAY_S
from napterm.model.samples import Floats
from napterm.recordings.reading import Clock
from napterm.recordings.recording import Unreadable, quoted, too_long
from napterm.recordings.table import clocks
from napterm.recordings.table.columns import SECONDS_IN, Column
from napterm.recordings.table.numbers import median
from napterm.recordings.table.rows import Rows
from napterm.recordings.table.skipped import Lines
from napterm.recordings.table.time_cells import Form

AS_IT_STANDS_BELOW_S = 60.0
_SPREADSHEET_DAYS = (36526, 73051)  # 2000 to 2100, as spreadsheets count
_SPREADSHEET_1970 = 25569
# With no unit given, rows at least this far apart are timed in milliseconds.
_MILLISECONDS_FROM = {"motion": 4, "beats": 100}
_SLOW_MILLISECONDS_FROM = 500
_CLOSEST_S, _FURTHEST_S = 0.1, 500  # between heart readings


@dataclass(frozen=True)
class Timeline:
    """A time for each row, NaN where it turned out to be impossible.

    `unit` is what the column was taken to be in.
    """

    time_s: Floats
    started_at: float | None = None
    time_of_day_s: float | None = None
    clock: Clock = Clock.NONE
    unit: str | None = None
    possible_starts: tuple[float, ...] = ()


def make_timeline(rows: Rows, column: Column, warnings: list[str]) -> Timeline:
    times = rows.columns["time"]
    form, other = rows.stamps.form, rows.columns.get("other_time")
    certain, unit = True, "h:mm:ss" if form is Form.CLOCK else None
    starts: tuple[float, ...] = ()
    if other is None:
        times, form, unit = _from_numbers(times, column, rows, warnings)
    elif form is Form.CLOCK:
        times, certain = clocks.from_clock(times, other, warnings)
    else:
        times, certain = clocks.likelier(times, other)
        if not certain:
            local = rows.stamps.clock(column.unit) is Clock.LOCAL
            starts = clocks.possible_starts(rows.columns["time"], other, local)
        if rows.layout.date and clocks.date_stays_past_midnight(times):
            times = np.unwrap(times, period=DAY_S)
    first_s = float(np.nanmin(times))
    check_span(times, rows.lines, dated=certain and form in (Form.LOCAL, Form.ZONED))
    if rows.layout.exact:
        check_span(np.append(times, 0), np.append(rows.lines, rows.lines[0]))
        return Timeline(np.where(times >= 0, times, np.nan), unit=unit)
    if form is Form.LOCAL and not certain:
        return Timeline(
            np.round(times - first_s, 6), None, first_s % DAY_S, Clock.LOCAL, unit, starts
        )
    if local := form is Form.LOCAL and column.unit != "UTC":
        times = clocks.from_local(times)
        first_s = float(np.nanmin(times))
    if form in (Form.LOCAL, Form.ZONED):
        known = certain and clocks.UNIX_S[0] < first_s < clocks.UNIX_S[1]
        clock = Clock.LOCAL if local else rows.stamps.clock("UTC")
        return Timeline(
            np.round(times - first_s, 6), first_s if known else None, None, clock, unit, starts
        )
    zero_s = 0.0 if 0 <= first_s < AS_IT_STANDS_BELOW_S else first_s
    time_s = np.round(times - zero_s, 6)
    if rows.layout.started_at is not None and not zero_s:
        return Timeline(time_s, rows.layout.started_at, None, Clock.LOCAL, unit)
    if form is Form.CLOCK and certain and zero_s:
        return Timeline(time_s, None, zero_s % DAY_S, Clock.LOCAL, unit)
    return Timeline(time_s, unit=unit)


def check_span(time_s: Floats, lines: Lines, dated: bool = False) -> None:
    if limit := too_long(np.nanmax(time_s) - np.nanmin(time_s), dated):
        away_s = np.abs(time_s - np.nanmedian(time_s))[::-1]
        raise Unreadable(
            f"with this row the recording spans more than {limit}, which is the limit. "
            "Correct its time, or cut out the part you need.",
            int(lines[::-1][np.nanargmax(away_s)]),
        )


def _from_numbers(
    numbers: Floats, column: Column, rows: Rows, warnings: list[str]
) -> tuple[Floats, Form, str]:
    typical = median(numbers)
    named = column.unit if column.unit in SECONDS_IN else None
    if (unix := clocks.unix_unit(typical)) and named in (None, "s", unix):
        return numbers * SECONDS_IN[unix], Form.ZONED, f"Unix {unix}"
    steps = np.diff(np.sort(numbers))
    step = median(steps[steps > 0]) or 1.0
    # Rows with no motion come a second or so apart, so far smaller steps betray a thousands mark.
    slow = not (column.unit in ("min", "h") or rows.layout.exact or "motion" in rows.layout.kinds)
    if rows.stamps.numbers.unsure and step < 0.1 and slow and len(steps) > 3:
        cause = f"the time {numbers[0]:.3f} may mean {numbers[0] * 1000:.0f}."
        raise Unreadable(f"{cause} Save times with no thousands separator.", int(rows.lines[0]))
    if named:
        warnings += _odd_pace(step * SECONDS_IN[named], column, rows)
        return numbers * SECONDS_IN[named], Form.NUMBER, named
    cure = "If that is wrong, name it time_s or time_ms."
    if step <= 30 and (clock_s := clocks.from_digits(numbers)) is not None:
        warnings.append(f"took {quoted(column.name)} for times of day, as hhmmss. {cure}")
        return np.unwrap(clock_s, period=DAY_S), Form.CLOCK, "hhmmss"
    if step < 60.5 / DAY_S and _SPREADSHEET_DAYS[0] < typical < _SPREADSHEET_DAYS[1]:
        return np.round((numbers - _SPREADSHEET_1970) * DAY_S, 3), Form.LOCAL, "days"
    if step < 30.5 / DAY_S and 0 <= typical < 2:
        warnings.append(f"took {quoted(column.name)} for a spreadsheet's parts of a day. {cure}")
        return np.unwrap(np.round(numbers * DAY_S, 3), period=DAY_S), Form.CLOCK, "days"
    least = min(_MILLISECONDS_FROM.get(kind, _SLOW_MILLISECONDS_FROM) for kind in rows.layout.kinds)
    if _pulse_changes_often(rows):  # a row for each reading, with motion only beside it
        least = _SLOW_MILLISECONDS_FROM
    if step >= least * 1000 or abs(typical) > 1e10:
        cause = f"{quoted(column.name)} has no unit, and is not in seconds or Unix time."
        cure = "Name it time_ms, time_us or time_ns, or write dates as 2024-01-31T14:30:05."
        raise Unreadable(f"{cause} {cure}", rows.layout.skip or 1)
    if step < least:
        warnings += _odd_pace(step, column, rows)
        return numbers, Form.NUMBER, "s"
    warnings.append(f"took {quoted(column.name)} for milliseconds: it rises by {step:g}. {cure}")
    return numbers / 1000, Form.NUMBER, "ms"


def _pulse_changes_often(rows: Rows) -> bool:
    bpm = rows.columns.get("bpm", np.empty(0))
    return bool(np.sum(np.abs(np.diff(bpm)) >= 1) > len(bpm) / 3)


def _odd_pace(step_s: float, column: Column, rows: Rows) -> list[str]:
    """A warning, if the rows are spaced as those of a column in another unit would be."""
    too_close = step_s < _CLOSEST_S and _pulse_changes_often(rows)
    too_close |= step_s < _CLOSEST_S and rows.layout.kinds == ["beats"]
    if rows.layout.exact or len(rows.lines) < 10 or not (too_close or step_s >= _FURTHEST_S):
        return []
    return [
        f"by {quoted(column.name)}, its rows are {step_s:g} s apart. "
        "If that is wrong, give it the right unit: time_s, time_ms or time_min."
    ]
