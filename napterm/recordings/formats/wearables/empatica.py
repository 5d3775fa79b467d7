"""The files of an Empatica E4, which begin with their start and, but for IBI.csv, their rate."""

from dataclasses import dataclass

import numpy as np

from napterm.model.samples import Beats, Block, Floats, HeartRate, Motion
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.wearables import exports
from napterm.recordings.reading import Clock, Reading, Used
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table.columns import Column
from napterm.recordings.table.layout import NO_DELIMITER, SPACES, Layout, split_cells
from napterm.recordings.table.numbers import Numbers, median
from napterm.recordings.text import opening_lines

_RATES_HZ = {1: (1, 4, 64), 3: (32,)}  # by the number of columns
_COUNTS_PER_G = 64
FILES = ("IBI.csv", "HR.csv", "ACC.csv")  # those in a session's folder that can time a nap
_INSTEAD = "Give IBI.csv or HR.csv from the same folder, and ACC.csv with --together."


@dataclass(frozen=True)
class _Header:
    layout: Layout
    started_at: float
    rate_hz: float | None


def _header(head: bytes) -> _Header | None:
    lines = enumerate(opening_lines(head)[:20], 1)
    rows = [(number, line) for number, line in lines if line.strip(" \t,;")]
    # Whatever stands above the start has no figures in it, or is a comment.
    while rows and not rows[0][1].lstrip("\"' ")[:1].isdigit():
        if len(_cells(rows.pop(0)[1][:200], ",")) > 1:
            return None
    if not rows or len(rows[0][1]) > 200:
        return None
    (number, first), (rate_number, second) = rows[0], (rows[1:] or [(0, "")])[0]
    for delimiter in (*exports.DELIMITERS, NO_DELIMITER, SPACES):
        start, *others = _cells(first, delimiter) or [""]
        started_at = exports.Dates().unix_s([start, *others[:3]])
        if not exports.is_dated(started_at)[0]:
            continue
        width, rates = len(others) + 1, Numbers().parse(_cells(second, delimiter))
        columns = {str(at): Column(at, "", "") for at in range(width)}
        alike = np.all(started_at == started_at[0])
        if width == 2 and (alike or others[0].upper() == "IBI"):
            return _Header(Layout(delimiter, 2, columns, skip=number), started_at[0], None)
        if alike and len(rates) == width and rates[0] in _RATES_HZ.get(width, ()):
            layout = Layout(delimiter, width, columns, skip=rate_number)
            return _Header(layout, started_at[0], rates[0])
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in split_cells(line, delimiter) if cell.strip()]


def _read(file: Opened) -> Recording:
    header = _header(file.stream.head)
    assert header
    series, numbers = exports.Series(header.layout.width), Numbers()
    for cells in exports.cells_under(file, header.layout):
        series.add(*map(numbers.parse, cells))
        if header.rate_hz in (4, 64):
            break
    _refuse_other_signals(header.rate_hz, series.columns[0])
    table = np.column_stack(series.columns)
    sound = (np.isfinite(table) & ((table >= 0) | (header.layout.width == 3))).all(axis=1)
    if sound.sum() <= len(table) / 2:
        what = "most of its rows cannot be read" if len(table) else "it holds no samples"
        raise Unreadable(f"this is from an Empatica E4, but {what}. Try the folder's other files.")
    exports.note_skipped(file, len(table) - sound.sum(), "that could not be read")
    table, time_s = table[sound], np.flatnonzero(sound) / (header.rate_hz or 1)
    used = [Used("row 1", "start", "Unix s"), Used("row 2", "rate", "Hz")]
    block: Block
    if header.rate_hz is None:
        time_s, first = np.unique(table[:, 0], return_index=True)
        exports.note_skipped(file, len(table) - len(first), exports.REPEATED)
        block = Beats(time_s, np.round(table[first, 1] * 1000, 6), file.source)
        used[1:] = Used("column 1", "time", "s"), Used("IBI", "beat intervals", "s")
    elif header.layout.width == 3:
        block = Motion(time_s, table / _COUNTS_PER_G, file.source)
        used.append(Used("columns 1 to 3", "acceleration", f"1/{_COUNTS_PER_G} g"))
    else:
        block = HeartRate(time_s, table[:, 0], file.source)
        used.append(Used("column 1", "heart rate", "bpm"))
    return Recording.of([block], float(header.started_at), Reading(tuple(used), clock=Clock.UTC))


def _refuse_other_signals(rate_hz: float | None, values: Floats) -> None:
    if rate_hz == 64:
        raise Unreadable(f"this is an Empatica E4's pulse wave, BVP.csv. {_INSTEAD}")
    if rate_hz == 4:
        warm = median(values[np.isfinite(values)]) > 18
        what = "skin temperature, TEMP.csv" if warm else "skin conductance, EDA.csv"
        raise Unreadable(f"this seems to be an Empatica E4's {what}. {_INSTEAD}")


FORMAT = Format("Empatica E4 table", _header, _read, on_trunk=False)
