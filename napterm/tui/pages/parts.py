"""What pages are made of: boxes, columns, tables and lists of facts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.lines import Line, Span, fitted, gap, width_of, wrapped

Body = Callable[[int], list[Line]]

_BOXED_FROM = 60
_TWO_COLUMNS_FROM = 110
_BETWEEN = 2


@dataclass(frozen=True)
class Box:
    """`body` takes a width. `note` stands at the right of the title, if there is room."""

    title: str
    body: Body
    note: str = ""


@dataclass(frozen=True)
class Column:
    """When a table is too wide, the columns with the highest `spare` go first."""

    heading: str
    spare: int = 0
    right: bool = False


def stacked(boxes: Sequence[Box], width: int) -> list[Line]:
    """On a narrow page a box is only a rule, which leaves more room for what it holds."""
    boxed = width >= _BOXED_FROM
    lines: list[Line] = []
    for box in boxes:
        body = box.body(width - (4 if boxed else 2))
        lines += _framed(box, [*body, *[[]] * (2 - len(body))], width, boxed)
    return lines


def in_columns(boxes: Sequence[Box], width: int) -> list[Line]:
    """In pairs of equal height where there is room, or else one above the other."""
    if width < _TWO_COLUMNS_FROM:
        return stacked(boxes, width)
    lines: list[Line] = []
    widths = width // 2, width - width // 2
    for pair in zip(boxes[::2], boxes[1::2], strict=False):
        bodies = [box.body(w - 4) for box, w in zip(pair, widths, strict=True)]
        height = max(2, *map(len, bodies))
        left, right = (
            _framed(box, [*body, *[[]] * (height - len(body))], w, True)
            for box, body, w in zip(pair, bodies, widths, strict=True)
        )
        lines += beside(left, widths[0], right)
    return lines + stacked(boxes[len(boxes) // 2 * 2 :], width)


def beside(left: list[Line], left_width: int, right: list[Line]) -> list[Line]:
    empty: Line = []
    return [[*fitted(a, left_width), *b] for a, b in zip_longest(left, right, fillvalue=empty)]


def facts(rows: Sequence[tuple[str, str]], width: int) -> list[Line]:
    """Labels and their values. A long value wraps under itself."""
    indent = max((len(label) for label, _ in rows), default=0) + _BETWEEN
    lines: list[Line] = []
    for label, value in rows:
        lines += beside([[(label, "muted")]], indent, wrapped(value, "foreground", width - indent))
    return lines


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


def _framed(box: Box, body: list[Line], width: int, boxed: bool) -> list[Line]:
    panel = Panel(titled(box.title), lambda *_: body, [[(box.note, "muted")]] if box.note else [])
    lines = framed(panel, width, len(body) + 2, boxed=boxed)
    return lines if boxed or not body[-1] else [*lines, []]
