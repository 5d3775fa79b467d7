"""Finds where a text file's table begins, how it is delimited and what its columns hold."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise

from napterm.model.bands import EIGHT_BANDS, FIVE_BANDS
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table.columns import KINDS, TIMES, Column, recognise
from napterm.recordings.table.lines import NO_DELIMITER, SPACES, split_cells
from napterm.wording import counted

HEADER_WITHIN_LINES = 200
_MOST_HEADERS = 10  # any more are rows with a unit in them
_DELIMITERS = ("\t", ";", ",", "|", NO_DELIMITER, SPACES)
# One number. "5,812" may be one too, but "15,812" is two columns.
_INTERVAL = re.compile(
    r"[+-]?(?:\d(?:[,. \xa0\u202f'’]\d{3})?|\d{3,4})?(?:[.,]\d+)?(?<=\d)(?:[eE][+-]?\d+)?(?: ms)?"
    r"|-?\d+(?:\.\d*)?"
)
_ROW = re.compile(r"(?=.*?\d[\s,;|]++-?\d)[\d\s.,;|:/TZ+-]*+")
_DELIMITED = re.compile(r"[,;|].*[^\s,;|]")
_EXPORTED_ONLY = ("heart_contact", "eeg_contact", "tap", "source")
_EXAMPLE = "time_s with bpm, rr_ms, x, y and z, or the EEG bands"


@dataclass(frozen=True)
class Layout:
    """`skip` lines come before the first row. `started_at` is a start given above the table."""

    delimiter: str
    width: int
    columns: dict[str, Column]
    time: Column | None = None
    date: Column | None = None
    skip: int = 0
    started_at: float | None = None
    warnings: list[str] = field(default_factory=list, compare=False)

    @property
    def kinds(self) -> list[str]:
        return [kind for kind, roles in KINDS.items() if set(roles) <= self.columns.keys()]

    @property
    def exported(self) -> bool:
        return self.time is not None and self.time.role == "nap_time"


def find_layout(lines: list[str]) -> Layout:
    """The layout that the first lines of a file show."""
    headers = [
        replace(layout, skip=number)
        for number, line in enumerate(lines[:HEADER_WITHIN_LINES], 1)
        if (layout := as_header(line)) and layout.kinds
    ]
    usable = [each for each in headers if each.time] or [
        each for each in headers if "beats" in each.kinds
    ]
    if not usable:
        if 0 < len(headers) < _MOST_HEADERS:
            cause = "there is no column of times. Add one named time_s, in seconds."
            raise Unreadable(cause, headers[-1].skip)
        return _without_header(lines)
    # A summary above the table may have a row or two under column names of its own.
    tables = (
        each
        for each, below in pairwise(usable)
        if below.skip - each.skip > 3 or below.columns == each.columns
    )
    layout = next(tables, usable[-1])
    if count := sum(bool(_ROW.fullmatch(line)) for line in lines[: layout.skip - 1]):
        layout.warnings.append(f"skipped {counted(count, 'row')} above the header.")
    if not layout.time:
        layout = replace(layout, columns={"rr": layout.columns["rr"]})
    layout = _with_units_row(layout, lines)
    return replace(layout, started_at=_summary_start(lines[: layout.skip], layout.delimiter))


def as_header(line: str) -> Layout | None:
    """`line` read as column names, with whichever delimiter makes the most of it."""
    if len(line) > 8192 or not re.search(r"[^\W\dT_]", line):
        return None
    layouts = [
        _named(_names(line, delimiter), delimiter)
        for delimiter in _DELIMITERS
        if delimiter == NO_DELIMITER
        or (delimiter in line and not (delimiter == SPACES and _DELIMITED.search(line)))
    ]
    best = max(layouts, key=lambda layout: len(layout.columns) + bool(layout.time))
    if best.delimiter == SPACES and len(best.columns) + bool(best.time) < best.width / 2 + 0.5:
        return None  # a sentence that happens to mention a column
    return best if best.columns or best.time else None


def _names(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return re.split(r"(?i)(?<!\s)(?<!phone)(?<!sensor)\s++(?![(\[])", line.strip("#% \t"))
    return split_cells(line, delimiter)


def _named(names: list[str], delimiter: str) -> Layout:
    if [name.strip().casefold() for name in names] == ["duration", "offline"]:  # Polar Flow's beats
        return Layout(delimiter, 2, {"rr": Column(0, names[0].strip(), "rr", "ms")})
    if "Phone timestamp" in names and "X [G]" in names:  # Polar's magnetometer, in gauss
        names = [name.replace("[G]", "[gauss]") for name in names]
    found = [column for index, name in enumerate(names[:256]) if (column := recognise(index, name))]
    times = [column for column in found if column.role in TIMES]
    time = min(
        times, key=lambda each: (TIMES.index(each.role), each.name != "time_s"), default=None
    )
    columns: dict[str, Column] = {}
    warnings = []
    for column in found:
        if column.role in TIMES or (
            column.role in _EXPORTED_ONLY and not (time and time.role == "nap_time")
        ):
            continue
        if (kept := columns.setdefault(column.role, column)) is not column:
            warnings.append(f"read the column {quoted(kept.name)}, not {quoted(column.name)}.")
    if time and sum(each.name == time.name for each in times) > 1:
        warnings.append(f"timed all the columns by the first one named {quoted(time.name)}.")
    if "blocked" in columns and "rr" in columns:
        columns.pop("bpm", None)  # beside pulse intervals, Polar repeats what its HR file holds
    date = next((each for each in times if each.role == "date" and each is not time), None)
    layout = Layout(delimiter, len(names), columns, time, date, warnings=warnings)
    if layout.kinds and (missing := _incomplete(layout)):
        warnings.append(missing)
    return layout


def _incomplete(layout: Layout) -> str | None:
    """What is missing, if there are several of the columns of motion or bands but not all."""
    used = {role for kind in layout.kinds for role in KINDS[kind]}
    spare = layout.columns.keys() - used
    groups = (("motion needs", "xyz"), ("bands need", FIVE_BANDS), ("bands need", EIGHT_BANDS))
    what, roles = max(groups, key=lambda group: len(spare.intersection(group[1])))
    if len(spare.intersection(roles)) < 2:
        return None
    missing = ", ".join(role for role in roles if role not in layout.columns)
    return f"{what} the columns {', '.join(roles)}. Missing: {missing}."


def _with_units_row(layout: Layout, lines: list[str]) -> Layout:
    """Take in a row such as "ms,bpm" that stands under the names."""
    if layout.skip >= len(lines) or re.search(r"(?<![\^s])\d", lines[layout.skip]):
        return layout
    units = split_cells(lines[layout.skip], layout.delimiter)

    def with_unit(column: Column) -> Column:
        unit = "".join(units[column.index : column.index + 1])
        named = recognise(column.index, f"{column.name} ({unit})")
        return replace(column, unit=named.unit) if named and not column.unit else column

    columns = {role: with_unit(column) for role, column in layout.columns.items()}
    changed = replace(layout, columns=columns, time=layout.time and with_unit(layout.time))
    return layout if changed == layout else replace(changed, skip=layout.skip + 1)


def _summary_start(above: list[str], delimiter: str) -> float | None:
    """The start in Polar Flow's two summary lines, from which its table's times count."""
    for names, values in pairwise(split_cells(line, delimiter) for line in above if line.strip()):
        summary = {
            name.strip().casefold(): value for name, value in zip(names, values, strict=False)
        }
        text = re.sub(r"\D+", " ", f"{summary.get('date')} {summary.get('start time')}").strip()
        for pattern in ("%d %m %Y %H %M %S", "%Y %m %d %H %M %S") if text else ():
            try:
                return datetime.strptime(text, pattern).timestamp()
            except (ValueError, OverflowError):
                continue
    return None


def _without_header(lines: list[str]) -> Layout:
    """A list of beat intervals, alone or each after its time. Nothing else can be told unnamed."""
    rows = [(number, line[:1000]) for number, line in enumerate(lines, 1) if line.strip(" \t,;")]
    if not rows:
        raise Unreadable("it is empty.")
    for position, (number, line) in enumerate(rows[:HEADER_WITHIN_LINES]):
        if (partial := as_header(line)) and (missing := _incomplete(partial)):
            raise Unreadable(missing, number)
        if partial and not re.search(r"\d", line):
            break
        sample = [line for _, line in rows[position : position + 20]]
        layout = _timed_intervals(sample) or _intervals(sample)
        if not layout and _ROW.fullmatch(line):
            break  # the table has begun, and has several columns
        if layout and position and "," in rows[position - 1][1] and "," in line:
            break
        if layout:
            if position:
                title = quoted(rows[position - 1][1])
                layout.warnings.append(f"took the numbers under {title} for beat intervals.")
            return replace(layout, skip=number - 1)
    named = ((number, line) for number, line in rows[:HEADER_WITHIN_LINES] if as_header(line))
    number, line = next(named, rows[0])
    raise Unreadable(
        f"{quoted(line)} does not name the columns of a recording. Name them {_EXAMPLE}.", number
    )


def _intervals(sample: list[str]) -> Layout | None:
    single = [bool(_INTERVAL.fullmatch(split_cells(line, NO_DELIMITER)[0])) for line in sample]
    if single[0] and sum(single) > len(single) / 2:
        return Layout(NO_DELIMITER, 1, {"rr": Column(0, "", "rr")})
    return None


def _timed_intervals(sample: list[str]) -> Layout | None:
    """Kubios's two columns, known by the first rising by the second."""
    for delimiter in ("\t", ";", ",", SPACES):
        try:
            cells = (split_cells(line, delimiter) for line in sample[:8])
            rows = [[float(cell.replace(",", ".")) for cell in row] for row in cells]
            at_ends = [(after - before) / rr for (before, _), (after, rr) in pairwise(rows)]
            at_starts = [(after - before) / rr for (before, rr), (after, _) in pairwise(rows)]
        except (ValueError, ZeroDivisionError):
            continue
        if len(rows) > 3 and any(
            all(abs(ratio * scale - 1) < 0.02 for ratio in ratios)
            for ratios in (at_ends, at_starts)
            for scale in (1, 1000)
        ):
            return Layout(delimiter, 2, {"rr": Column(1, "", "rr")}, Column(0, "", "time"))
    return None
