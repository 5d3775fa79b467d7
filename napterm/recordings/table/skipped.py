"""Counts the rows that a reader leaves out, for its warnings."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from napterm.wording import counted

Lines = NDArray[np.int64]


@dataclass
class Skipped:
    """Rows that were left out for one reason."""

    reason: str
    count: int = 0
    first_line: int = 0

    def add(self, lines: Lines) -> "Skipped":
        if len(lines) and not self.count:
            self.first_line = int(lines.min())
        self.count += len(lines)
        return self

    def warnings(self) -> list[str]:
        if not self.count:
            return []
        where = f"{'first at ' * (self.count > 1)}line {self.first_line}"
        return [f"skipped {counted(self.count, 'row')} {self.reason} ({where})."]
