"""What the readers of watches' exports share: cells in batches, and dated samples in order."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Beats, Block, Floats, HeartRate
from napterm.recordings.format import Opened
from napterm.recordings.reading import Reading
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table import clocks
from napterm.recordings.table.cells import Cells, is_cut_off, split_batch
from napterm.recordings.table.columns import Column
from napterm.recordings.table.layout import Layout, split_cells
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.table.skipped import Skipped
from napterm.recordings.table.time_cells import Form, Stamps
from napterm.recordings.text import Batch, opening_lines, read_batches
from napterm.wording import counted

T = TypeVar("T")
DELIMITERS = (",", ";", "\t", "|")
REPEATED = "whose time is in the file already"
_OFFSET = re.compile(r"([+-])([01]\d):?([0-5]\d)$")


def in_batches(items: Iterable[T]) -> Iterator[list[T]]:
    each = iter(items)
    while batch := list(islice(each, 4096)):
        yield batch


def header_with(head: bytes, *names: str) -> Layout | None:
    """The table whose header has all these names. Its roles are its names after their last dot."""
    for number, line in enumerate(opening_lines(head)[:20], 1):
        for delimiter in DELIMITERS if names[0] in line.casefold() else ():
            cells = [cell.strip() for cell in split_cells(line, delimiter)]
            roles = [cell.rpartition(".")[2].casefold() for cell in cells]
            if set(names) <= set(roles):
                columns = {role: Column(at, cells[at], role) for at, role in enumerate(roles)}
                return Layout(delimiter, len(cells), columns, skip=number)
    return None


def cells_under(
    file: Opened, layout: Layout, batches: Iterable[Batch] | None = None
) -> Iterator[Cells]:
    """The columns of each batch of rows, without a last row that was cut off."""
    above: Cells = []
    for batch in batches or read_batches(file.stream.head, file.stream.chunks()):
        cells, lines = split_batch(batch.below(layout.skip), layout)
        if len(lines) and batch.unfinished and is_cut_off(batch.lines[0], layout, above):
            file.warnings.extend(Skipped("that was cut off").add(lines).warnings())
        elif len(lines):
            yield (above := cells)


class Series:
    """Columns of numbers that grow a batch at a time."""

    def __init__(self, count: int) -> None:
        self._columns = [array("d") for _ in range(count)]

    def add(self, *batches: Floats | Sequence[float]) -> None:
        for column, batch in zip(self._columns, batches, strict=True):
            column.frombytes(np.asarray(batch, np.float64).tobytes())

    @property
    def columns(self) -> list[Floats]:
        return [np.frombuffer(column) for column in self._columns]


class Dates:
    """A column of dates, or of Unix times in s or ms. A date with no zone is read as UTC.

    A spreadsheet may have put the day or the month first. Unless the format says which, the first
    batch that can be read only one way settles it.
    """

    def __init__(self, *, month_first: bool | None = None) -> None:
        self.stamps = Stamps("s")
        self.guessed = False
        self._month_first = month_first

    def unix_s(self, cells: Sequence[str]) -> Floats:
        """Not finite where a cell is no date."""
        by_day, by_month = self.stamps.parse(cells)
        if self.stamps.form is Form.NUMBER:
            return np.where(by_day > clocks.UNIX_S[1], by_day / 1000, by_day)
        if self._month_first is None and not np.array_equal(by_day, by_month):
            times, certain = clocks.likelier(by_day, by_month)
            if certain:
                self._month_first = bool(np.any(np.isfinite(times) & (times != by_day)))
            self.guessed |= not certain
        return by_month if self._month_first else by_day


def offsets_s(cells: Sequence[str]) -> list[float]:
    """From UTC, of cells that end as +01:00 or +0100 does."""
    zones = (_OFFSET.search(cell.strip()[-6:]) for cell in cells)
    return [int(f"{z[1]}1") * (int(z[2]) * 3600 + int(z[3]) * 60) if z else np.nan for z in zones]


def numbers(values: Iterable[object]) -> Floats:
    """From JSON, which may hold anything."""
    return Numbers().parse([str(value)[:40] for value in values])


def name_of(file: Opened) -> str:
    return re.split("[/:]", file.source)[-1].casefold()


def is_dated(time_s: Floats) -> NDArray[np.bool_]:
    return (time_s > clocks.UNIX_S[0]) & (time_s < clocks.UNIX_S[1])


def note_skipped(file: Opened, count: int, why: str) -> None:
    if count:
        file.warnings.append(f"skipped {counted(int(count), 'reading')} {why}.")


def pulse(file: Opened, time_s: Floats, bpm: Floats) -> HeartRate:
    """In Unix time, in order, and one to a moment. A NaN is a moment with no reading."""
    sound = is_dated(time_s) & (bpm >= 0) & (bpm < np.inf)
    bad = int(np.sum(~sound & ~np.isnan(bpm)))
    if bad > sound.sum():
        raise Unreadable("most of its times or heart rates cannot be read. Export it again.")
    note_skipped(file, bad, "that could not be read")
    time_s, first = np.unique(time_s[sound], return_index=True)
    note_skipped(file, sound.sum() - len(first), REPEATED)
    return HeartRate(time_s, bpm[sound][first], file.source)


def dated(blocks: Sequence[HeartRate | Beats], reading: Reading, if_empty: str) -> Recording:
    """A recording that starts with the first of these samples, which are in Unix time."""
    filled = [
        each for each in blocks if (each.rr_ms if isinstance(each, Beats) else each.bpm).any()
    ]
    if not filled:
        raise Unreadable(if_empty)
    started_at = min(float(block.time_s[0]) for block in filled)
    timed: list[Block] = [replace(b, time_s=np.round(b.time_s - started_at, 3)) for b in filled]
    return Recording.of(timed, started_at, reading)
