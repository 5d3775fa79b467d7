"""Finds the header among a file's first lines, and takes in what stands around it."""

import re
from dataclasses import replace
from datetime import datetime
from itertools import pairwise, takewhile

from napterm.recordings.plausible import WAVE, WAVE_CURE
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table.columns import Column, recognise
from napterm.recordings.table.guesses import (
    A_SUMMARY,
    ends_in_a_wave,
    is_daily,
    seems_to_be,
    with_unnamed_time,
)
from napterm.recordings.table.layout import (
    USUAL,
    Dialect,
    Layout,
    as_header,
    incomplete,
    split_cells,
)
from napterm.wording import counted

HEADER_WITHIN_LINES = 200
ROW = re.compile(r"(?=.*?\d[\s,;|]++-?\d)[\d\s.,;|:/TZ+-]*+")
_MOST_HEADERS = 10  # any more are rows with a unit in them
_EXAMPLE = "time_s with bpm, rr_ms, x, y and z, or the EEG bands"


def find_layout(lines: list[str], dialect: Dialect = USUAL) -> Layout:
    if not (usable := usable_headers(lines, dialect)):
        raise _why_no_header(lines, dialect)
    # A summary above the table may have a row or two under column names of its own.
    tables = (
        each
        for each, below in pairwise(usable)
        if below.skip - each.skip > 3 or below.columns == each.columns
    )
    layout = next(tables, usable[-1])
    if count := sum(bool(ROW.fullmatch(line)) for line in lines[: layout.skip - 1]):
        layout.warnings.append(f"skipped {counted(count, 'row')} above the header.")
    if not layout.time:
        layout = replace(layout, columns={"rr": layout.columns["rr"]})
    layout = _with_units_row(layout, lines)
    return replace(layout, started_at=_summary_start(lines[: layout.skip], layout.delimiter))


def usable_headers(lines: list[str], dialect: Dialect = USUAL) -> list[Layout]:
    """Those with times, or else with beats. Refuses a table that lacks only its times."""
    headers = [
        replace(layout, skip=number)
        for number, line in enumerate(lines[:HEADER_WITHIN_LINES], 1)
        if (layout := as_header(line, dialect)) and layout.kinds
    ]
    if len(headers) < _MOST_HEADERS and not any(each.time for each in headers):
        headers = [with_unnamed_time(each, lines) for each in headers]
    usable = [each for each in headers if each.time] or [
        each for each in headers if "beats" in each.kinds
    ]
    if not usable and 0 < len(headers) < _MOST_HEADERS:
        if is_daily(lines):
            raise Unreadable(A_SUMMARY)
        pulse = headers[-1].columns.get("bpm")
        if pulse and pulse.index == headers[-1].width - 1 and ends_in_a_wave(lines):
            raise Unreadable(f"{quoted(pulse.name)} seems to be {WAVE}. {WAVE_CURE}")
        cause = "there is no column of times. Add one named time_s, in seconds."
        raise Unreadable(cause, headers[-1].skip)
    return usable


def filled_lines(lines: list[str]) -> list[tuple[int, str]]:
    """The number and the beginning of each line that is not blank."""
    return [(number, line[:1000]) for number, line in enumerate(lines, 1) if line.strip(" \t,;")]


def _why_no_header(lines: list[str], dialect: Dialect) -> Unreadable:
    if not (rows := filled_lines(lines)[:HEADER_WITHIN_LINES]):
        return Unreadable("it is empty.")
    for number, line in rows:
        if (partial := as_header(line, dialect)) and (missing := incomplete(partial)):
            return Unreadable(missing, number)
        if (partial and not re.search(r"\d", line)) or ROW.fullmatch(line):
            break
    number, line = next((row for row in rows if as_header(row[1], dialect)), rows[0])
    above = takewhile(lambda text: not ROW.fullmatch(text), (text for _, text in rows[:5]))
    if what := seems_to_be(line if as_header(line, dialect) else " ".join(above), lines):
        return Unreadable(f"this seems to be {what}", number)
    return Unreadable(
        f"{quoted(line)} does not name the columns of a recording. Name them {_EXAMPLE}.", number
    )


def _with_units_row(layout: Layout, lines: list[str]) -> Layout:
    """Take in a row such as "ms,bpm" that stands under the names."""
    if layout.skip >= len(lines) or re.search(r"(?<![\^s])\d", lines[layout.skip]):
        return layout
    units = split_cells(lines[layout.skip], layout.delimiter)

    def with_unit(column: Column) -> Column:
        unit = "".join(units[column.index : column.index + 1])
        named = recognise(column.index, f"{column.name} ({unit})", layout.dialect.names)
        return replace(column, unit=named.unit) if named and not column.unit else column

    columns = {role: with_unit(column) for role, column in layout.columns.items()}
    changed = replace(layout, columns=columns, time=layout.time and with_unit(layout.time))
    return layout if changed == layout else replace(changed, skip=layout.skip + 1)


def _summary_start(above: list[str], delimiter: str) -> float | None:
    """A summary's "Date" and "Start time", from which the table's times count."""
    for names, values in pairwise(split_cells(line, delimiter) for line in above if line.strip()):
        summary = dict(zip((name.strip().casefold() for name in names), values, strict=False))
        text = re.sub(r"\D+", " ", f"{summary.get('date')} {summary.get('start time')}").strip()
        for pattern in ("%d %m %Y %H %M %S", "%Y %m %d %H %M %S") if text else ():
            try:
                return datetime.strptime(text, pattern).timestamp()
            except (ValueError, OverflowError):
                continue
    return None
