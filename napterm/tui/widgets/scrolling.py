"""A page, and a list with a mark, that draw only the lines in sight."""

from collections.abc import Callable, Sequence

from napterm.tui.drawing.lines import Line, fitted, gap, indented, text_of
from napterm.tui.widgets.canvas import Canvas


class Page(Canvas):
    """Shows what `write` makes of a width. Call `rewrite` when that may differ."""

    def __init__(self, write: Callable[[int], list[Line]]) -> None:
        super().__init__(self._in_sight)
        self._write = write
        self._page: list[Line] = []
        self._width = self._top = 0

    def rewrite(self) -> None:
        self._width = 0
        self.repaint()

    def move(self, lines: int) -> None:
        self._top += lines
        self.repaint()

    def _in_sight(self, width: int, height: int) -> list[Line]:
        if width != self._width:
            self._width, self._page = width, self._write(max(20, width - 1))
        self._top = max(0, min(self._top, len(self._page) - height))
        lines = self._page[self._top : self._top + height]
        return _with_bar(lines, self._top, len(self._page), width)


class Rows(Canvas):
    """`draw` takes a width and the rows' indexes, and gives a heading and those rows."""

    def __init__(self, draw: Callable[[int, range], list[Line]]) -> None:
        super().__init__(self._in_sight)
        self._draw = draw
        self.count = self.marked = self._top = 0

    def fill(self, count: int, marked: int | None = None) -> None:
        self.count, self.marked = count, self.marked if marked is None else marked
        self.move(0)

    def move(self, rows: int) -> None:
        self.marked = max(0, min(self.marked + rows, self.count - 1))
        self.repaint()

    def _in_sight(self, width: int, height: int) -> list[Line]:
        room = max(1, height - 1)
        self._top = max(0, self.marked - room + 1, min(self._top, self.marked, self.count - room))
        indexes = range(self._top, min(self.count, self._top + room))
        heading, *rows = self._draw(max(1, width - 2), indexes)
        lines = indented(rows)
        if self.count:
            text = text_of(fitted(lines[self.marked - self._top], width - 1))
            lines[self.marked - self._top] = [(text, "bold reverse primary")]
        return [[gap(1), *heading], *_with_bar(lines, self._top, self.count, width)]


def _with_bar(lines: Sequence[Line], top: int, total: int, width: int) -> list[Line]:
    """A scroll bar in the last column, if there is more than is in sight."""
    height = len(lines)
    if total <= height:
        return list(lines)
    length = max(1, height * height // total)
    start = round(top / (total - height) * (height - length))
    return [
        [*fitted(line, width - 1), ("█", "muted") if 0 <= y - start < length else ("┊", "border")]
        for y, line in enumerate(lines)
    ]
