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
_NO_VALUE = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
# "1.234" and "1,234" are a thousand in one country and one and a bit in the next.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_THOUSANDS = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
# Two three-digit numbers with a plain space between them are more likely a list.
_SPACED = re.compile(r"(?!\d{3} \d{3}$)[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?")


class Numbers:
    """Learns one column's decimal mark from the first cell that can be read only one way."""

    def __init__(self) -> None:
        self._mark: str | None = None
        self._has_hundreds = False

    def parse(self, cells: Sequence[str]) -> Floats:
        if self._mark is None:
            self._learn(cells)
        try:
            values = np.array(self._plain(cells), dtype=np.float64)
        except ValueError:
            values = np.array([self._one(cell) for cell in cells], dtype=np.float64)
        values[np.abs(values) > _LARGEST] = BAD
        return values

    def _learn(self, cells: Sequence[str]) -> None:
        text = "".join(cells)
        unsure = None
        for cell in map(_tidy, cells) if "." in text or "," in text else ():
            if either := _EITHER.fullmatch(cell):
                unsure = either[1]
            elif decimal := _DECIMAL.fullmatch(cell):
                self._mark = decimal[1]
                return
            elif marks := [mark for mark, pattern in _THOUSANDS.items() if pattern.fullmatch(cell)]:
                self._mark = marks[0]
                return
        self._has_hundreds = self._has_hundreds or any(
            len(cell) == 3 and cell.isdigit() for cell in map(str.strip, cells)
        )
        if unsure and self._has_hundreds:  # 987 and 1.012, but never 1.01 or 987.5
            self._mark = "," if unsure == "." else "."

    def _plain(self, cells: Sequence[str]) -> Sequence[str]:
        """The cells as Python reads numbers, or ValueError if they need a closer look."""
        text = "\n".join(cells)
        if "_" in text or ("." in text and self._mark == ","):
            raise ValueError
        if "," in text and self._mark != ".":
            cells = text.replace(",", ".").split("\n")
        return [cell or "nan" for cell in cells] if "" in cells else cells

    def _one(self, cell: str) -> float:
        cell = _tidy(cell)
        if cell.casefold() in _NO_VALUE:
            return MISSING
        if self._mark and _THOUSANDS[self._mark].fullmatch(cell):
            cell = cell.replace("," if self._mark == "." else ".", "")
        try:
            return BAD if "_" in cell else float(cell.replace(",", "."))
        except ValueError:
            return BAD


def _tidy(cell: str) -> str:
    """Without what spreadsheets put around and inside a number."""
    cell = cell.strip().strip("\"'").replace("−", "-")
    return re.sub(r"[\s'’]", "", cell) if _SPACED.fullmatch(cell) else cell
