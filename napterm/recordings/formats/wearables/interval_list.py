"""Beat intervals with no header, alone or each after its time, as from Elite HRV or Kubios."""

import re
from dataclasses import replace
from itertools import pairwise

from napterm.recordings.format import Format
from napterm.recordings.recording import quoted
from napterm.recordings.table.columns import Column
from napterm.recordings.table.find_layout import (
    HEADER_WITHIN_LINES,
    ROW,
    filled_lines,
    find_layout,
    usable_headers,
)
from napterm.recordings.table.layout import (
    NO_DELIMITER,
    SPACES,
    Layout,
    as_header,
    incomplete,
    split_cells,
)
from napterm.recordings.table.read import read_table
from napterm.recordings.text import opening_lines

# One number. "5,812" may be one too, but "15,812" is two columns.
_INTERVAL = re.compile(
    r"[+-]?(?:\d(?:[,. \xa0\u202f'’]\d{3})?|\d{3,4})?(?:[.,]\d+)?(?<=\d)(?:[eE][+-]?\d+)?(?: ms)?"
    r"|-?\d+(?:\.\d*)?"
)


def _matches(head: bytes) -> bool:
    lines = opening_lines(head)
    return bool(_unnamed(lines)) and not usable_headers(lines)


def _unnamed(lines: list[str]) -> Layout | None:
    rows = filled_lines(lines)
    for position, (number, line) in enumerate(rows[:HEADER_WITHIN_LINES]):
        if (partial := as_header(line)) and (incomplete(partial) or not re.search(r"\d", line)):
            break
        sample = [line for _, line in rows[position : position + 20]]
        layout = _timed_intervals(sample) or _intervals(sample)
        if not layout and ROW.fullmatch(line):
            break  # the table has begun, and has several columns
        if layout and position and "," in rows[position - 1][1] and "," in line:
            break
        if layout:
            if position:
                title = quoted(rows[position - 1][1])
                layout.warnings.append(f"took the numbers under {title} for beat intervals.")
            return replace(layout, skip=number - 1)
    return None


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


FORMAT = Format(
    "list of beat intervals",
    _matches,
    lambda file: read_table(lambda lines: _unnamed(lines) or find_layout(lines), file),
)
