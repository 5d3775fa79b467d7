"""A canvas of panels that come, go and move without a new layout pass."""

from collections.abc import Callable

from napterm.tui.drawing.layout import Pieces
from napterm.tui.drawing.lines import Line, fitted, gap, width_of
from napterm.tui.widgets.canvas import Canvas


class Panels(Canvas):
    """`arrange` gives each panel's region and lines. Regions must not overlap."""

    def __init__(self, arrange: Callable[[int, int], Pieces], *, id: str | None = None) -> None:
        super().__init__(lambda width, height: _together(arrange(width, height), height), id=id)


def _together(pieces: Pieces, height: int) -> list[Line]:
    rows: list[Line] = [[] for _ in range(height)]
    for region, lines in sorted(pieces, key=lambda piece: piece[0].x):
        for row, line in zip(rows[region.y : region.bottom], lines, strict=False):
            row += [gap(region.x - width_of(row)), *fitted(line, region.width)]
    return rows
