"""Withings's raw_hr_hr.csv, in which each row has a list of durations and one of values."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from napterm.model.samples import Floats, HeartRate
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.wearables import exports
from napterm.recordings.reading import Clock, Reading, Used, offsets_of
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table.layout import Layout
from napterm.recordings.table.numbers import Numbers, median
from napterm.recordings.text import opening_lines

_NAMES = ("start", "duration", "value")
_CURE = "Give the export's raw_hr_hr.csv."
# All the export's raw files have the same header, so only the name says for sure what one holds.
_FILE_NAME = re.compile(
    r"raw_(?:hr|bed|tracker|spo2|location|apple|hrv|core)[a-z0-9]*_([a-z][\w-]*)"
)


def _layout(head: bytes) -> Layout | None:
    layout = exports.header_with(head, *_NAMES)
    rows = opening_lines(head)[layout.skip : layout.skip + 20] if layout else []
    return layout if "[" in "".join(rows) or not any(rows) else None


def _read(file: Opened) -> Recording:
    layout = _layout(file.stream.head)
    assert layout
    named = _FILE_NAME.search(exports.name_of(file))
    if named and not re.match(r"hr(?![a-z])|heart", named[1]):
        raise Unreadable(f"by its name, this is Withings's {named[1]}, not heart rate. {_CURE}")
    series, zones, dates = exports.Series(2), exports.Series(2), exports.Dates()
    for cells in exports.cells_under(file, layout):
        starts, durations, values = (cells[layout.columns[name].index] for name in _NAMES)
        start_s = dates.unix_s(starts)
        series.add(*_unpacked(start_s, durations, values))
        zones.add(start_s, exports.offsets_s(starts))
    block = exports.pulse(file, *series.columns)
    if not named and len(block.bpm):
        if what := _something_else(block):
            raise Unreadable(f"this is from Withings, but looks like {what}, not a pulse. {_CURE}")
        file.warnings.append("took its values for a pulse. Check that it was Withings's raw_hr_hr.")
    used = (
        Used("start", "time"),
        Used("duration", "time to the next value", "s"),
        Used("value", "heart rate", "bpm"),
    )
    reading = Reading(used, clock=Clock.ZONED, offsets=offsets_of(*zones.columns))
    return exports.dated([block], reading, "there are no heart rates under this header.")


def _unpacked(
    start_s: Floats, durations: Sequence[str], values: Sequence[str]
) -> tuple[Floats, Floats]:
    """Each value begins when the one before it ends. A broken row gives one unreadable value."""
    pairs = zip(map(_items, durations), map(_items, values), strict=True)
    rows = [pair if len(pair[0]) == len(pair[1]) > 0 else (["0"], ["?"]) for pair in pairs]
    counts = np.array([len(row[0]) for row in rows])
    length_s, bpm = (Numbers().parse(list(chain(*lists))) for lists in zip(*rows, strict=True))
    sound = (length_s >= 0) & (length_s < 1e6)
    firsts = np.cumsum(counts) - counts
    bpm[~np.repeat(np.logical_and.reduceat(sound, firsts), counts)] = np.inf
    length_s[~sound] = 0
    before_s = np.cumsum(length_s) - length_s
    return np.repeat(start_s - before_s[firsts], counts) + before_s, bpm


def _items(cell: str) -> list[str]:
    cell = cell.strip()
    return re.split("[,;]", cell[1:-1]) if cell.startswith("[") and cell.endswith("]") else []


def _something_else(block: HeartRate) -> str | None:
    values = block.bpm
    jumps = np.abs(np.diff(values))[np.diff(block.time_s) <= 120]
    if np.mean(values % 1 != 0) > 0.2:
        return "distances, calories or temperatures"
    if np.mean((values < 30) | (values > 230)) > 0.05 or (len(jumps) > 4 and median(jumps) > 12):
        return "steps or another count"
    if len(values) > 9 and values.max() <= 100 and np.mean(values >= 92) > 0.8:
        return "blood oxygen"
    return None


FORMAT = Format("Withings table", _layout, _read)
