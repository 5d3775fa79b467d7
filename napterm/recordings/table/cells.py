"""Splits a batch of lines into columns of cells, and spots a last line that was cut off."""

import re
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from napterm.recordings.table.layout import NO_DELIMITER, SPACES, Layout, split_cells
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.table.skipped import Lines
from napterm.recordings.text import Batch

Cells = list[Sequence[str]]
_BLANK = ' \t,;|"\xa0'
_NOT_A_ROW = "?"


def split_batch(batch: Batch, layout: Layout) -> tuple[Cells, Lines]:
    """The cells of each column, and the line of each row. Blank lines are no rows."""
    delimiter, width = layout.delimiter, layout.width
    text = delimiter.join(batch.lines)
    if not text.strip(_BLANK + delimiter):
        return [], np.empty(0, np.int64)
    if delimiter != SPACES and '"' not in text:
        cells = text.split(delimiter)
        if (
            set(map(str.count, batch.lines, repeat(delimiter))) == {width - 1}
            and delimiter * (width - 1) not in batch.lines
            and (delimiter != NO_DELIMITER or not re.search(r"[ \t,;]", text))
        ):
            numbers = np.arange(batch.first, batch.first + len(batch.lines), dtype=np.int64)
            return [cells[index::width] for index in range(width)], numbers
    first_value = min(column.index for column in layout.columns.values())
    rows, kept = [], []
    for number, line in enumerate(batch.lines, batch.first):
        if line.strip(_BLANK):
            row = split_cells(line, delimiter)
            if len(row) <= first_value or (len(row) > width and any(map(str.strip, row[width:]))):
                row = [_NOT_A_ROW] * width
            rows.append(row[:width] + [""] * (width - len(row)))
            kept.append(number)
    return list(zip(*rows, strict=True)), np.array(kept, np.int64)


def is_cut_off(line: str, layout: Layout, above: Cells) -> bool:
    """Whether a last line with no line end stops short, going by the rows above it."""
    *whole, last = split_cells(line, layout.delimiter)
    if len(whole) >= len(above):
        return False
    used = [each.index for each in (layout.time, *layout.columns.values()) if each]
    if any(all(above[index]) for index in used if index > len(whole)):
        return True
    before = [cell.strip() for cell in above[len(whole)][-50:] if cell.strip()]
    return len(whole) in used and _stops_short(last.strip(), before)


def _stops_short(cell: str, before: list[str]) -> bool:
    if not before or len(cell) >= min(map(len, before)):
        return False
    values = np.abs(Numbers().parse([cell, *before]))
    decimals = [len(re.sub(r"^[^.,]*[.,]?", "", text)) for text in (cell, *before)]
    if cell == "0" and values[1:].min() >= 1:  # "no reading", and not the start of a number
        return False
    return not (values[0] >= values[1:].min() / 4 and decimals[0] >= min(decimals[1:]))
