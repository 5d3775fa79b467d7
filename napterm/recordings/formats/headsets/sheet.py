"""Says where a headset's table keeps its signals, and gathers those columns into arrays."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Floats
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table.cells import Cells, is_cut_off, split_batch
from napterm.recordings.table.columns import Column
from napterm.recordings.table.find_layout import HEADER_WITHIN_LINES
from napterm.recordings.table.layout import SPACES, Dialect, Layout, as_header, split_cells
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.table.skipped import Lines, Skipped
from napterm.recordings.table.time_cells import Form, Stamps, form_of
from napterm.recordings.text import Batch, opening_lines

_DIALECT = Dialect({"time": r"time\d+hz", "poor_signal": "poorsignal(?:level|quality)?|signal"})
_OTHER_SIGNALS = ("x", "y", "z", "bpm", "rr", "tap", "poor_signal")
_FULL_CLOCK = re.compile(r"\d\d:\d\d:\d\d\.\d+")
_SOME_DAY, _SOME_DAY_S = "2000-01-01 ", 946_684_800
_LARGEST = 1e19
_GIVE_UP_AFTER_ROWS = 10_000


@dataclass(frozen=True)
class Sheet:
    """The layout's columns are those beside the EEG. `spare` inputs are read only when asked for.

    A value times `microvolts`, less `zero_uv`, is in µV. With no scale it is guessed.
    `rates_hz` are those at which the headset can sample, the usual one first.
    """

    layout: Layout
    names: Sequence[str]
    electrodes: Mapping[str, Column]
    spare: Mapping[str, Column] = field(default_factory=dict)
    rates_hz: tuple[float, ...] = ()
    microvolts: float | None = None
    unit: str = "µV"
    zero_uv: float = 0.0
    clip_uv: float | None = None
    tidy: Callable[[str], str] | None = None


def headers(head: bytes, hint: re.Pattern[str]) -> Iterator[tuple[Layout, list[str]]]:
    """Those among a file's first lines that have the pattern `hint`."""
    lines = enumerate(opening_lines(head)[:HEADER_WITHIN_LINES], 1)
    return filter(None, (_header_in(line, number) for number, line in lines if hint.search(line)))


def _header_in(line: str, number: int) -> tuple[Layout, list[str]] | None:
    """A line as a header with a column of times, and its names."""
    spaced = not re.search(r"[\t,;|]", line)
    layout = as_header("\t".join(line.split()) if spaced else line, _DIALECT)
    if not layout or not layout.time:
        return None
    layout = replace(layout, skip=number, delimiter=SPACES if spaced else layout.delimiter)
    return layout, [name.strip().strip(" #%") for name in split_cells(line, layout.delimiter)]


def beside_eeg(layout: Layout) -> Layout:
    """Without the band powers, which raw EEG replaces."""
    columns = {role: each for role, each in layout.columns.items() if role in _OTHER_SIGNALS}
    if "motion" not in layout.kinds:
        columns = {role: each for role, each in columns.items() if role not in ("x", "y", "z")}
    return replace(layout, columns=columns)


class Gathered:
    """The rows that have a value in one of the `needed` columns. Any other value may be NaN."""

    def __init__(self, sheet: Sheet, columns: Mapping[str, Column], needed: Iterable[str]) -> None:
        self.layout = replace(sheet.layout, columns=dict(columns))
        self.stamps = Stamps((self.layout.time and self.layout.time.unit) or "s")
        self.count = 0
        self._tidy = sheet.tidy
        self._needed = set(needed)
        self._numbers = Numbers()
        self._columns = {role: array("f") for role in columns}
        self._times = array("d"), array("d")
        self._unreadable = Skipped("that could not be read")
        self._partly = Skipped("of another signal that could not be read")
        self._cut_off = Skipped("that was cut off")
        self._example = ""
        self._above = Batch(1, [])

    def __getitem__(self, role: str) -> NDArray[np.float32]:
        return np.frombuffer(self._columns[role], np.float32)

    def __contains__(self, role: str) -> bool:
        return role in self._columns

    @property
    def times(self) -> tuple[Floats, Floats]:
        """Each time's two readings, as `Stamps` gives them."""
        first, second = self._times
        return np.frombuffer(first), np.frombuffer(second or first)

    def drop(self, roles: Iterable[str]) -> None:
        for role in roles:
            del self._columns[role], self.layout.columns[role]

    def add(self, batch: Batch) -> None:
        batch = batch.below(self.layout.skip)
        texts = list(map(self._tidy, batch.lines)) if self._tidy else batch.lines
        batch = replace(batch, lines=texts)
        if not (filled := list(filter(str.strip, texts))):
            return
        if batch.unfinished and is_cut_off(texts[0], self.layout, self._split(self._above)[0]):
            self._cut_off.add(np.array([batch.first]))
            return
        self._above = Batch(1, filled[-50:])
        try:
            table, times = self._parse_quickly(filled)
        except (ValueError, IndexError):
            table, times = self._parse_with_care(batch)
        needed = table[[role in self._needed for role in self.layout.columns]]
        timed = np.isfinite(times).any(axis=0) if times else False
        keep = np.isfinite(needed).any(axis=0) | (np.isinf(needed).any(axis=0) & timed)
        table[np.isinf(table)] = np.nan
        for column, values in zip(self._columns.values(), table[:, keep], strict=True):
            column.frombytes(values.astype(np.float32).tobytes())
        for column, reading in zip(self._times, times, strict=False):
            column.frombytes(reading[keep].tobytes())
        self.count += int(keep.sum())
        if self._unreadable.count > _GIVE_UP_AFTER_ROWS:
            self._refuse_if_mostly_bad()

    def finish(self) -> list[str]:
        """The warnings about rows that were left out."""
        self._refuse_if_mostly_bad()
        if not self.count:
            raise Unreadable("there are no samples under this header.", self.layout.skip or None)
        return self._unreadable.warnings() + self._partly.warnings() + self._cut_off.warnings()

    def _parse_quickly(self, lines: list[str]) -> tuple[Floats, list[Floats]]:
        """Raises unless all the cells that are wanted hold plain numbers."""
        layout, mark = self.layout, self.layout.delimiter
        if layout.date or mark == SPACES or (layout.time and not self.stamps.form):
            raise ValueError
        places = [column.index for column in layout.columns.values()]
        counted = layout.time and self.stamps.form is Form.NUMBER and not self._times[1]
        places += [layout.time.index] if layout.time and counted else []
        table = np.loadtxt(lines, delimiter=mark, usecols=places, comments=None, ndmin=2).T
        if np.any(np.abs(table) > _LARGEST) or lines[-1].count(mark) >= layout.width:
            raise ValueError
        if counted:
            return table[:-1], [table[-1]]
        if not layout.time:
            return table, []
        at = layout.time.index
        times = self._parse_times([line.split(mark, at + 1)[at].strip() for line in lines])
        if not np.isfinite(times).any(axis=0).all():
            raise ValueError
        return table, times

    def _parse_with_care(self, batch: Batch) -> tuple[Floats, list[Floats]]:
        columns, time, date = self.layout.columns, self.layout.time, self.layout.date
        cells, lines = self._split(batch)
        if not len(lines):
            return np.empty((len(columns), 0)), []
        table = np.array([self._numbers.parse(cells[each.index]) for each in columns.values()])
        times = []
        if time:
            texts = list(map(str.strip, cells[time.index]))
            if date and form_of(texts) is Form.CLOCK:
                texts = list(map(" ".join, zip(cells[date.index], texts, strict=True)))
            times = self._parse_times(texts)
        if self.stamps.form:  # such as a row of totals
            table[:, np.isinf(times).all(axis=0) & ~np.isnan(table).all(axis=0)] = np.inf
        bad = lines[np.isinf(table[[role in self._needed for role in columns]]).any(axis=0)]
        self._partly.add(np.setdiff1d(lines[np.isinf(table).any(axis=0)], bad))
        if len(bad):
            self._example = self._example or batch.lines[bad[0] - batch.first]
            self._unreadable.add(bad)
        return table, times

    def _split(self, batch: Batch) -> tuple[Cells, Lines]:
        """Rows of one width are split far more quickly, so short ones are padded."""
        mark, marks = self.layout.delimiter, self.layout.width - 1
        if mark != SPACES:
            batch = replace(batch, lines=[x + mark * (marks - x.count(mark)) for x in batch.lines])
        return split_batch(batch, self.layout)

    def _parse_times(self, texts: list[str]) -> list[Floats]:
        if self.stamps.form is Form.CLOCK and _FULL_CLOCK.fullmatch(texts[0]):
            # Whole ISO times are read all at once, and times of day one by one.
            dated = Stamps("s").parse([_SOME_DAY + text for text in texts])
            return [reading - _SOME_DAY_S for reading in dated]
        first, second = self.stamps.parse(texts)
        twice = self._times[1] or self.stamps.form is not Form.NUMBER
        return [first, second] if twice else [first]

    def _refuse_if_mostly_bad(self) -> None:
        if self._unreadable.count > self.count / 2:
            raise Unreadable(
                f"cannot read {quoted(self._example)}, nor most other rows. Each needs a time and "
                "plain numbers. Decimal commas need semicolons.",
                self._unreadable.first_line,
            )
