"""When each row of a headset's table reached the program that wrote it."""

from dataclasses import dataclass

import numpy as np

from napterm.model.numbers import DAY_S
from napterm.model.samples import Floats
from napterm.recordings.formats.edf_header import SLOWEST_EEG_HZ
from napterm.recordings.formats.headsets.sheet import Gathered, Sheet
from napterm.recordings.reading import Clock, Offsets
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table import clocks
from napterm.recordings.table.columns import SECONDS_IN
from napterm.recordings.table.numbers import median
from napterm.recordings.table.time_axis import AS_IT_STANDS_BELOW_S
from napterm.recordings.table.time_cells import Form
from napterm.recordings.text import Batch
from napterm.wording import counted

FASTEST_HZ = 20_000
_WINDOW_ROWS = 2048
_LEAP_S = 1.0


@dataclass(frozen=True)
class Arrivals:
    """`time_s` counts from the recording's start, and follows `order`."""

    time_s: Floats
    order: slice
    unit: str | None = None
    clock: Clock = Clock.NONE
    started_at: float | None = None
    time_of_day_s: float | None = None
    offsets: Offsets = ()
    possible_starts: tuple[float, ...] = ()


def rows_a_second(time_s: Floats) -> float:
    """Roughly, and whatever the bursts and the gaps. Infinite if the clock stands still."""
    if not (apart := min((len(time_s) + 1) // 3, _WINDOW_ROWS)):
        return np.inf
    spans_s = np.abs(time_s[apart:] - time_s[:-apart])
    quarter = len(spans_s) // 4
    span_s = float(np.partition(spans_s, quarter)[quarter] or np.ptp(time_s) / 3)
    return apart / span_s if span_s > 1e-12 else np.inf


def opening_rate_hz(sheet: Sheet, lines: list[str]) -> float:
    """The pace of the first rows with EEG, or 0 if they cannot be read."""
    rows = Gathered(sheet, dict([next(iter(sheet.electrodes.items()))]), sheet.electrodes)
    try:
        rows.add(Batch(1, lines))
        return rows_a_second(arrivals(rows, []).time_s) if rows.count > 1 else 0.0
    except Unreadable:
        return 0.0


def arrivals(rows: Gathered, warnings: list[str]) -> Arrivals:
    """A row with no time gets that of the row above. With no times at all, each is 0."""
    first, second = rows.times
    known = np.isfinite(first) | np.isfinite(second)
    if rows.stamps.form is Form.NUMBER and median(first[known]) > clocks.UNIX_S[0]:
        known &= first > 0
    if not rows.layout.time or not known.any():
        return Arrivals(np.zeros(rows.count), slice(None))
    if not known.all():
        above = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
        first, second = first[above], second[above]
        warnings.append(f"found no time in {counted(int((~known).sum()), 'row')}.")
    unit, clock, of_day = None, Clock.NONE, False
    starts: tuple[float, ...] = ()
    if rows.stamps.form is Form.NUMBER:
        unit, clock = _unit(first, rows, warnings)
        times = first * SECONDS_IN[unit]
        unit = f"Unix {unit}" if clock is Clock.UTC else unit
    elif rows.stamps.form is Form.CLOCK:
        times, of_day = clocks.from_clock(first, second, warnings)
        clock = Clock.LOCAL if of_day else Clock.NONE
    else:
        times, certain = clocks.likelier(first, second)
        times = np.nan_to_num(times, nan=float(np.nanmin(times)))
        clock = rows.stamps.clock(rows.layout.time.unit)
        if of_day := not certain:
            starts = clocks.possible_starts(first, second, clock is Clock.LOCAL)
        times = clocks.from_local(times) if clock is Clock.LOCAL and certain else times
    steps = np.diff(times)
    order = slice(None, None, -1 if np.sum(steps < 0) > 2 * np.sum(steps > 0) else 1)
    times = _steadied(times[order], warnings)
    zero_s = first_s = float(times[0])
    if clock is Clock.NONE and 0 <= first_s < AS_IT_STANDS_BELOW_S:
        zero_s = 0.0
    dated = clock is not Clock.NONE and not of_day and clocks.UNIX_S[0] < first_s < clocks.UNIX_S[1]
    started_at, of_day_s = first_s if dated else None, first_s % DAY_S if of_day else None
    return Arrivals(
        times - zero_s, order, unit, clock, started_at, of_day_s, rows.stamps.offsets, starts
    )


def _unit(numbers: Floats, rows: Gathered, warnings: list[str]) -> tuple[str, Clock]:
    assert rows.layout.time
    if unix := clocks.unix_unit(median(numbers)):
        return unix, Clock.UTC
    if rows.layout.time.unit in SECONDS_IN:
        return rows.layout.time.unit, Clock.NONE
    pace, units = rows_a_second(numbers), ("s", "ms", "us", "ns")
    # A step of 1 may as well be a second, or a count of the rows.
    fits = (u for u in units if SLOWEST_EEG_HZ <= pace / SECONDS_IN[u] <= FASTEST_HZ and pace < 0.9)
    if (unit := next(fits, "s")) != "s":
        warnings.append(
            f"took {quoted(rows.layout.time.name)} to be in {unit}. "
            "If that is wrong, name it time_s, time_ms or time_us."
        )
    return unit, Clock.NONE


def _steadied(times: Floats, warnings: list[str]) -> Floats:
    """Without lone wrong times, and running on where the clock was put back."""
    steps = np.diff(times)
    leap_s = max(_LEAP_S, 3 * median(steps))
    if not np.any(steps < -leap_s):
        return times
    if np.sum(steps < -leap_s) > len(steps) / 20 + 2:
        raise Unreadable("its rows are not in order of time. Sort them, or use the original file.")
    times = times.copy()
    lone = np.flatnonzero(
        (np.abs(steps[:-1]) > leap_s) & (np.abs(steps[:-1] + steps[1:]) <= leap_s)
    )
    times[lone + 1] = times[lone]
    steps = np.diff(times)
    if (back := steps < -leap_s).any():
        warnings.append(
            f"its clock goes back {counted(int(back.sum()), 'time')}. Kept the rows in their order."
        )
        times[1:] += np.cumsum(np.where(back, _LEAP_S - steps, 0))
    return times
