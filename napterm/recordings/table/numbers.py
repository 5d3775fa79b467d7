"""Reads a column of numbers in any country's notation."""

import math
import re
from collections.abc import Sequence

import numpy as np

from napterm.model.samples import Floats

# What a cell becomes when it holds no value, and when it holds something that is not a number.
MISSING = math.nan
BAD = math.inf

_LARGEST = 1e19  # Unix time in nanoseconds still fits
_LOOKALIKES = str.maketrans("−－．，", "--.,")
_NO_VALUE = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
# "1.234" and "1,234" are a thousand in one country and one and a bit in the next.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE = re.compile(r"\s*[+-]?\d{1,18}\s*")
_THOUSANDS = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
# Two three-digit numbers with a plain space between them are more likely a list.
_SPACED = re.compile(r"(?!\d{3} \d{3}$)[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?")


class Numbers:
    """Learns the decimal mark of like columns from the first cell that can be read only one way.

    `unit` may follow each number, and `steady` ones change little from row to row. `unsure` is
    true while cells such as 1.234 are taken for decimals on no evidence.
    """

    def __init__(self, unit: str = "", *, steady: bool = False) -> None:
        self.unsure = False
        self._unit = unit
        self._contrast = 500 if steady else 10
        self._mark: str | None = None
        self._largest_whole = 0.0

    def parse(self, cells: Sequence[str]) -> Floats:
        either = [] if self._mark else self._learn(cells)
        values = self._values(cells)
        if self._mark is None:
            whole = self._values(list(filter(_WHOLE.fullmatch, cells))) if either else values
            self._largest_whole = np.abs(whole[np.isfinite(whole)]).max(initial=self._largest_whole)
            self.unsure = self.unsure or bool(either)
            # 987 and 1.012, but never 1.01, 987.5 or 1012: the mark groups thousands.
            least = np.abs(self._values(either)).min(initial=np.inf)
            if least * self._contrast < self._largest_whole < 1000:
                self._mark = "," if "." in either[0] else "."
                values = self._values(cells)
        self.unsure = self.unsure and self._mark is None
        return values

    def _learn(self, cells: Sequence[str]) -> list[str]:
        """Set the mark if a cell proves it, and otherwise return the cells that leave it open."""
        text = "".join(cells)
        either = []
        for cell in map(self._tidy, cells) if "." in text or "," in text else ():
            if _EITHER.fullmatch(cell):
                either.append(cell)
            elif decimal := _DECIMAL.fullmatch(cell):
                self._mark = decimal[1]
            else:
                marks = (mark for mark, pattern in _THOUSANDS.items() if pattern.fullmatch(cell))
                self._mark = next(marks, None)
            if self._mark:
                break
        return either

    def _values(self, cells: Sequence[str]) -> Floats:
        try:
            values = np.array(self._plain(cells), dtype=np.float64)
        except ValueError:
            values = np.array([self._one(cell) for cell in cells], dtype=np.float64)
        values[np.abs(values) > _LARGEST] = BAD
        return values

    def _plain(self, cells: Sequence[str]) -> Sequence[str]:
        """The cells as Python reads numbers, or ValueError if they need a closer look."""
        text = "\n".join(cells)
        if "_" in text or ("." in text and self._mark == ","):
            raise ValueError
        if "," in text and self._mark != ".":
            cells = text.replace(",", ".").split("\n")
        return [cell or "nan" for cell in cells] if "" in cells else cells

    def _one(self, cell: str) -> float:
        cell = self._tidy(cell)
        if cell.casefold() in _NO_VALUE:
            return MISSING
        if self._mark and _THOUSANDS[self._mark].fullmatch(cell):
            cell = cell.replace("," if self._mark == "." else ".", "")
        try:
            return BAD if "_" in cell else float(cell.replace(",", "."))
        except ValueError:
            return BAD

    def _tidy(self, cell: str) -> str:
        """Without what people and spreadsheets put around and inside a number."""
        cell = cell.strip().strip("\"'").removesuffix(self._unit).rstrip().translate(_LOOKALIKES)
        return re.sub(r"[\s'’]", "", cell) if _SPACED.fullmatch(cell) else cell


def median(values: Floats) -> float:
    """The upper median, or 0 of nothing. numpy's own imports numpy.ma, which slows start-up."""
    middle = len(values) // 2
    return float(np.partition(values, middle)[middle]) if len(values) else 0.0
