"""Lines of text from an accelerometer sketch, whatever their layout and unit.

There is no standard, so the layout is learned from the first few lines that agree, and the unit
from the size of gravity.
"""

import math
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from napterm.model.samples import Block, Motion

# g, m/s², milli-g, and an MPU6050's counts in each of its ranges.
_UNITS_PER_G = (1.0, 9.80665, 1000.0, 2048.0, 4096.0, 8192.0, 16384.0)
_LONGEST_LINE = 256
_LINES_TO_AGREE = 4
_LONGEST_RISE = 60  # lines: a column that rises for longer is a clock
_WITHOUT_TIME = (3, 6)  # so many columns are all axes
_STRONGEST_G = 28.0  # 16 g on all three axes
_LONGEST_STEP_S = 1.0
_HIGHEST_RATE_HZ = 100

_NUMBER = rb"[-+]?\d{1,12}(?:\.\d{0,20})?(?:e[-+]?\d\d?)?"
_VALUE = rb"\"?\s*(?:\([^()]{1,8}\)\s*)?[:=]\s*(" + _NUMBER + rb")"
_NAME = rb"(?:a|ac|acc|accel|acceleration|accelero|accelerometer)"
# "AcX = 1 | AcY = 2 | AcZ = 3". A bare X counts only at the start, so "Rotation X" does not.
_LABELLED = re.compile(
    rb"(?:^|\b%b[\s_.:]*)x%b[^xyz]*y%b[^xyz]*z%b" % (_NAME, _VALUE, _VALUE, _VALUE)
)
# "1,2,3" and "a/g: 1 2 3 4 5 6"
_COLUMNS = re.compile(rb"((?:a/g|%b)\s*[:=]\s*)?((?:%b(?:[\s,;|]+|$)){3,})" % (_NAME, _NUMBER))
_SEPARATORS = bytes.maketrans(b",;|", b"   ")

_Layout = tuple[bool, int]  # whether a line is labelled, and how many numbers it holds


class AccelDecoder:
    """`lines` counts those that held numbers. `miswired` is set while the chip gives no reading."""

    def __init__(self, source: str) -> None:
        self.lines = 0
        self.miswired = False
        self._source = source
        self._held: bytes | None = None  # None inside a line whose start was missed
        self._layout: _Layout | None = None
        self._first_column = 0
        self._previous = -math.inf  # the first number of the last line
        self._rises = 0
        self._other_layout: _Layout | None = None
        self._other_rows: list[list[float]] = []
        self._unit_votes: Counter[float] = Counter()
        self._last_s = -math.inf

    def feed(self, chunk: bytes, arrived_s: float) -> list[Block]:
        rows = [row for line in self._whole_lines(chunk) for row in self._rows(line)]
        if not rows:
            return []
        span_s = min(arrived_s - self._last_s, _LONGEST_STEP_S)
        self._last_s = arrived_s
        readings = self._in_g(rows)
        if not readings:
            return []
        stride = max(1, round(len(readings) / max(span_s * _HIGHEST_RATE_HZ, 1)))
        xyz_g = np.array(readings[::stride])
        time_s = arrived_s + np.arange(1 - len(xyz_g), 1) * (span_s / len(xyz_g))
        return [Motion(time_s, xyz_g, self._source)]

    def _whole_lines(self, chunk: bytes) -> list[bytes]:
        *lines, rest = ((self._held or b"") + chunk).replace(b"\r", b"\n").lower().split(b"\n")
        missed_start = self._held is None
        lost = len(rest) > _LONGEST_LINE or (missed_start and not lines)
        self._held = None if lost else rest
        return [line.strip() for line in lines[missed_start:] if 0 < len(line) <= _LONGEST_LINE]

    def _rows(self, line: bytes) -> list[list[float]]:
        """The x, y, z of this line, and of those held back until their layout was certain."""
        if found := _COLUMNS.fullmatch(line):
            labelled, words = bool(found[1]), found[2].translate(_SEPARATORS).split()
        elif found := _LABELLED.search(line):
            labelled, words = True, list(found.groups())
        else:
            self.miswired |= b"fail" in line
            return []
        self.lines += 1
        layout, rows = (labelled, len(words)), [[float(word) for word in words]]
        if layout == self._layout and self._misjudged_time(rows[0]):
            self._layout = None
        if layout != self._layout:
            if layout != self._other_layout:
                self._other_layout, self._other_rows = layout, []
            rows = self._other_rows = self._other_rows + rows
            if len(rows) < _LINES_TO_AGREE:
                return []
            self._layout = layout
            self._first_column = int(_starts_with_time(rows))
            self._previous, self._rises = rows[-1][0], 0
            self._unit_votes.clear()
        self._other_layout = None
        return [row[self._first_column : self._first_column + 3] for row in rows]

    def _misjudged_time(self, row: list[float]) -> bool:
        """A few lines can mislead: noise may rise evenly, and a clock may start unevenly."""
        step, self._previous = row[0] - self._previous, row[0]
        self._rises = self._rises + 1 if step > 0 else 0
        if self._first_column:
            return step < 0
        return self._rises > _LONGEST_RISE and len(row) not in _WITHOUT_TIME

    def _in_g(self, rows: list[list[float]]) -> list[list[float]]:
        # A chip that is asleep reads 0, and one that does not answer reads -1.
        rows = [row for row in rows if row != [0, 0, 0] and row != [-1, -1, -1]]
        self.miswired = not rows
        sized = [(math.hypot(*row), row) for row in rows]
        self._unit_votes.update(
            unit for size, _ in sized for unit in _UNITS_PER_G if 0.72 * unit < size < 1.38 * unit
        )
        if not self._unit_votes:
            return []
        unit = self._unit_votes.most_common(1)[0][0]
        return [[axis / unit for axis in row] for size, row in sized if size < _STRONGEST_G * unit]


def _starts_with_time(rows: list[list[float]]) -> bool:
    """Whether the first of more than three columns rises as evenly as a clock or a counter."""
    steps = [after[0] - before[0] for before, after in pairwise(rows)]
    even = min(steps) > 0 and max(steps) <= 2 * min(steps)
    return len(rows[0]) not in _WITHOUT_TIME and rows[0][0] >= 0 and even
