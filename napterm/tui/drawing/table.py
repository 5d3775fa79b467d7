"""Tables that leave out their least needed columns as room gets short."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from napterm.tui.drawing.lines import Line, Span, gap, width_of

_BETWEEN = 2


@dataclass(frozen=True)
class Column:
    """When a table is too wide, the columns with the highest `spare` go first."""

    heading: str
    spare: int = 0
    right: bool = False


class Table:
    """Fits its columns to a width, and then draws any of its rows on request."""

    def __init__(self, columns: Sequence[Column], widths: Sequence[int], width: int) -> None:
        self._columns = columns
        self._widths = {
            index: max(cells, len(column.heading))
            for index, (column, cells) in enumerate(zip(columns, widths, strict=True))
            if cells
        }
        while self._widths and sum(w + _BETWEEN for w in self._widths.values()) - _BETWEEN > width:
            sparest = max(self._widths, key=lambda index: columns[index].spare)
            if not columns[sparest].spare:
                break
            del self._widths[sparest]

    def heading(self) -> Line:
        return self.row([(column.heading, "muted") for column in self._columns])

    def row(self, cells: Sequence[Span]) -> Line:
        columns, widths = self._columns, self._widths.items()
        spans = [span for i, w in widths for span in _cell(cells[i], w, columns[i].right)]
        return spans[1:]


@lru_cache(maxsize=2048)  # a long history repeats most of its cells
def _cell(cell: Span, width: int, right: bool) -> tuple[Span, Span]:
    spare = width - width_of([cell])
    return gap(_BETWEEN), (" " * spare + cell[0] if right else cell[0] + " " * spare, cell[1])


def widest(rows: Sequence[Sequence[Span]]) -> list[int]:
    return [max(width_of([cell]) for cell in set(cells)) for cells in zip(*rows, strict=True)]


def table(columns: Sequence[Column], rows: Sequence[Sequence[Span]], width: int) -> list[Line]:
    """A column with nothing in it is left out."""
    fit = Table(columns, widest(rows), width)
    return [fit.heading(), *map(fit.row, rows)]
