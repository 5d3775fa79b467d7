"""Styled lines of text, which a `Canvas` shows.

A span's style names a colour of the theme, with "bold" or "reverse" before it if wanted, and
"on" and a background after it. `shades` makes the colours in between.
"""

import textwrap
from collections.abc import Iterable
from itertools import groupby

from rich.cells import cell_len, chop_cells, set_cell_size

from napterm.wording import plain

Span = tuple[str, str]
Cell = Span  # of one letter
Line = list[Span]


def width_of(line: Line) -> int:
    return sum(cell_len(text) for text, _ in line)


def text_of(line: Line) -> str:
    return "".join(text for text, _ in line)


def gap(width: int) -> Span:
    return " " * width, ""


def fitted(line: Line, width: int) -> Line:
    """Padded, or cut with an ellipsis, to exactly `width` cells."""
    if (spare := width - width_of(line)) >= 0:
        return [*line, gap(spare)]
    kept: Line = []
    for text, style in line:
        if cell_len(text) >= width:
            return [*kept, (set_cell_size(text, width - 1) + "…", style)] if width > 0 else []
        kept.append((text, style))
        width -= cell_len(text)
    return kept


def first_that_fits(width: int, *lines: Line) -> Line:
    """The first wording that is short enough, or else the last."""
    return next((line for line in lines if width_of(line) <= width), lines[-1])


def centred(line: Line, width: int) -> Line:
    return [gap(max(0, width - width_of(line)) // 2), *line]


def spread(left: Line, right: Line, width: int) -> Line:
    """One part at each end. The left one gives way."""
    return [*fitted(left, max(0, width - width_of(right) - 1)), gap(1), *right]


def middle(lines: list[Line], height: int) -> list[Line]:
    above: list[Line] = [[] for _ in range((height - len(lines)) // 2)]
    return above + lines


def in_the_middle(lines: list[Line], width: int, height: int) -> list[Line]:
    return middle([centred(line, width) for line in lines], height)


def indented(lines: Iterable[Line], by: int = 1) -> list[Line]:
    return [[gap(by), *line] for line in lines]


def padded(lines: list[Line], height: int) -> list[Line]:
    """With empty lines after them, up to `height`."""
    return lines + [[] for _ in range(height - len(lines))]


def wrapped(text: str, style: str, width: int, mark: str = "") -> list[Line]:
    """A paragraph, which hangs from its `mark`. The text may come from a user or a device."""
    room = max(2, width - len(mark))
    rows = textwrap.wrap(plain(text), room, break_on_hyphens=False)
    rows = [part for row in rows for part in chop_cells(row, room)]  # some letters take two cells
    return [[((" " * len(mark) if y else mark) + row, style)] for y, row in enumerate(rows)]


def at_most(lines: list[Line], height: int, width: int) -> list[Line]:
    """The first lines, with an ellipsis if there were more."""
    if len(lines) <= height or height <= 0:
        return lines[: max(0, height)]
    return [*lines[: height - 1], fitted([*lines[height - 1], ("…", "muted")], width)]


def joined(parts: Iterable[Line], between: Span = (" · ", "muted")) -> Line:
    line: Line = []
    for part in filter(None, parts):
        line += [between, *part] if line else part
    return line


def in_runs(cells: Iterable[Cell]) -> Line:
    return [
        ("".join(letter for letter, _ in run), style)
        for style, run in groupby(cells, key=lambda cell: cell[1])
    ]


def overlaid(front: str, front_style: str, back: str, back_style: str) -> Line:
    """One row of a chart, with another showing through its blank cells."""
    return in_runs(
        (b, back_style) if f == " " and b != " " else (f, front_style)
        for f, b in zip(front, back, strict=True)
    )
