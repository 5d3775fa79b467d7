"""Gathers the rows of a table into arrays, a batch of lines at a time."""

import re
from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Floats
from napterm.recordings.plausible import WAVE, WAVE_CURE
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table.cells import Cells, is_cut_off, split_batch
from napterm.recordings.table.columns import KINDS
from napterm.recordings.table.guesses import A_SUMMARY, DATE_ALONE
from napterm.recordings.table.layout import Layout, as_header, split_cells
from napterm.recordings.table.numbers import BAD, MISSING, Numbers
from napterm.recordings.table.skipped import Lines, Skipped
from napterm.recordings.table.time_cells import Form, Stamps, form_of
from napterm.recordings.text import Batch

_SIGNED = ("x", "y", "z")
_GIVE_UP_AFTER_ROWS = 10_000


class Rows:
    """Columns are named by their roles, and hold NaN where a row has no usable value."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.stamps = Stamps((layout.time and layout.time.unit) or "s")
        self.sources: dict[str, int] = {}
        self._numbers = {kind: Numbers(_unit(layout, kind)) for kind in layout.kinds}
        self._columns: dict[str, array[float]] = {}
        self._lines = array("q")
        self._unreadable = Skipped("that could not be read")
        self._valueless = Skipped("with no value")
        self._cut_off = Skipped("that was cut off")
        self._usable = 0
        self._example = ""
        self._above: Cells = []
        self.dated: bool | None = None

    @property
    def lines(self) -> Lines:
        return np.frombuffer(self._lines, np.int64)

    @property
    def columns(self) -> dict[str, Floats]:
        """Besides the layout's roles there are "time", and "other_time" for its second reading."""
        return {role: np.frombuffer(column) for role, column in self._columns.items()}

    def add(self, batch: Batch) -> None:
        cells, lines = split_batch(batch, self.layout)
        if not len(lines):
            return
        if batch.unfinished and is_cut_off(batch.lines[0], self.layout, self._above):
            self._cut_off.add(lines)
            return
        self._above = cells
        values = self._parse(cells)
        bad, usable = self._judge(values)
        self._note_bad(batch, lines[bad])
        self._valueless.add(lines[~usable & ~bad])
        self._usable += int(usable.sum())
        keep = usable | ~bad | _timed_nearby(values, usable)
        self._lines.frombytes(lines[keep].tobytes())
        for role, column in values.items():
            self._columns.setdefault(role, array("d")).frombytes(column[keep].tobytes())
        if self._unreadable.count > _GIVE_UP_AFTER_ROWS:
            self._refuse_if_mostly_bad()

    def finish(self) -> list[str]:
        """The warnings about rows that were left out."""
        self._refuse_if_mostly_bad()
        if not self._usable:
            raise Unreadable("there are no samples under this header.", self.layout.skip or None)
        reasons = (self._unreadable, self._valueless, self._cut_off)
        return [warning for skipped in reasons for warning in skipped.warnings()]

    def _parse(self, cells: Cells) -> dict[str, Floats]:
        columns = self.layout.columns
        values: dict[str, Floats] = {}
        for kind, numbers in self._numbers.items():
            alike = [cell for role in KINDS[kind] for cell in cells[columns[role].index]]
            table = numbers.parse(alike).reshape(len(KINDS[kind]), -1)
            values.update(zip(KINDS[kind], table, strict=True))
        if "tap" in values:  # an empty cell is no press, and the button is still there
            values["tap"][np.isnan(values["tap"])] = 0
        if self.layout.time:
            values["time"], other = self.stamps.parse(self._times(cells, self.layout.time.index))
            if self.stamps.form not in (Form.NUMBER, None):
                values["other_time"] = other
        if "blocked" in columns:
            flags = (cell.strip().casefold() for cell in cells[columns["blocked"].index])
            values["blocked"] = np.array([flag in ("1", "1.0", "true") for flag in flags], float)
        if "poor_signal" in columns:
            values["poor_signal"] = Numbers().parse(cells[columns["poor_signal"].index])
        if "source" in columns:
            names, codes = map(str.strip, cells[columns["source"].index]), self.sources
            values["source"] = np.array([codes.setdefault(n, len(codes)) for n in names], float)
        return values

    def _times(self, cells: Cells, index: int) -> Sequence[str]:
        if not self.layout.date:
            return cells[index]
        joined = list(map(" ".join, zip(cells[self.layout.date.index], cells[index], strict=True)))
        if self.dated is None:
            self.dated = form_of(cells[index]) is Form.CLOCK and form_of(joined) is not None
        return joined if self.dated else cells[index]

    def _judge(self, values: dict[str, Floats]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which rows have something unreadable, and which have a sample. Blanks the unusable."""
        timed = np.ones(len(next(iter(values.values()))), bool)
        if "time" in values:
            timed = np.isfinite(values["time"]) | np.isfinite(values.get("other_time", MISSING))
        bad, usable = ~timed, np.zeros_like(timed)
        for kind in self.layout.kinds:
            roles = KINDS[kind]
            table = np.array([values[role] for role in roles])
            signed = roles == _SIGNED or self.layout.columns[roles[0]].unit == "dB"
            whole = (np.isfinite(table) if signed else (table >= 0) & (table < np.inf)).all(axis=0)
            bad |= ~whole & ~np.isnan(table).all(axis=0)
            # "No press" does not make up for an unreadable signal beside it.
            usable |= whole & timed & ((~bad | (table[0] > 0)) if kind == "taps" else True)
            for role in roles:
                values[role][~whole] = MISSING
        return bad, usable

    def _note_bad(self, batch: Batch, lines: Lines) -> None:
        texts = [batch.lines[number - batch.first] for number in lines[:100].tolist()]
        if texts and not self._unreadable.count:
            self._example = texts[0]
        self._unreadable.add(lines)
        for number, text in zip(lines.tolist(), texts, strict=False):
            other = as_header(text, self.layout.dialect)
            if other and other.time and other.kinds and _shape(other) != _shape(self.layout):
                cause = "a table with other columns begins here. Save each in a file of its own."
                raise Unreadable(cause, number)

    def _refuse_if_mostly_bad(self) -> None:
        cells = split_cells(self._example, self.layout.delimiter)
        negative = not self.layout.names and re.fullmatch(r"\s*-[\d.,eE+-]+\s*", self._example)
        if negative and self._unreadable.count > max(self._usable / 2, 20):
            cause = f"its numbers go below 0, so this seems to be {WAVE}, not beat intervals."
            raise Unreadable(f"{cause} {WAVE_CURE}", self._unreadable.first_line)
        if self._unreadable.count > self._usable:
            at = self.layout.time.index if self.layout.time else len(cells)
            if self.stamps.form is None and any(map(DATE_ALONE.fullmatch, cells[at : at + 1])):
                raise Unreadable(A_SUMMARY)
            raise Unreadable(
                f"cannot read {quoted(self._example)}, nor most other rows. {self._why()}",
                self._unreadable.first_line,
            )

    def _why(self) -> str:
        cells = split_cells(self._example, self.layout.delimiter)
        if any(map(str.strip, cells[self.layout.width :])):
            return "It has more cells than the header has names. Decimal commas need semicolons."
        if self.layout.time and self.stamps.form is None:
            return "Write times as seconds, as 14:30:05 or as 2024-01-31T14:30:05."
        for role in (role for kind in self.layout.kinds for role in KINDS[kind]):
            column = self.layout.columns[role]
            value = Numbers().parse(["".join(cells[column.index : column.index + 1])])[0]
            if column.name and not np.isfinite(value):
                return f"It has no number under {quoted(column.name)}."
        return "Each column needs a plain number, and only x, y and z can be negative."


def _timed_nearby(values: dict[str, Floats], usable: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Rows whose times fit with the rest. One with a bad value may still be where time starts."""
    if "time" not in values or len(times := values["time"][usable & (values["time"] < BAD)]) < 2:
        return usable
    first, last = float(times.min()), float(times.max())
    return (first - (last - first) <= values["time"]) & (values["time"] <= last)


def _unit(layout: Layout, kind: str) -> str:
    usual = {"heart_rate": "bpm", "beats": "ms"}
    return layout.columns[KINDS[kind][0]].unit or usual.get(kind, "")


def _shape(layout: Layout) -> set[tuple[int, str, str | None]]:
    columns = [*layout.columns.values(), layout.time]
    return {(each.index, each.role, each.unit) for each in columns if each}
