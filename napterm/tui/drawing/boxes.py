"""Boxes that are as tall as what they hold, for pages that scroll, and lists of facts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.lines import Line, fitted, padded, wrapped

_BOXED_FROM = 60
_TWO_COLUMNS_FROM = 110
_BETWEEN = 2


@dataclass(frozen=True)
class Box:
    """`body` takes a width. `note` stands at the right of the title, if there is room."""

    title: str
    body: Callable[[int], list[Line]]
    note: str = ""


def stacked(boxes: Sequence[Box], width: int) -> list[Line]:
    """On a narrow page a box is only a rule, which leaves more room for what it holds."""
    boxed = width >= _BOXED_FROM
    lines: list[Line] = []
    for box in boxes:
        body = box.body(width - (4 if boxed else 2))
        lines += _framed(box, padded(body, 2), width, boxed)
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
            _framed(box, padded(body, height), w, True)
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


def _framed(box: Box, body: list[Line], width: int, boxed: bool) -> list[Line]:
    panel = Panel(titled(box.title), lambda *_: body, [[(box.note, "muted")]] if box.note else [])
    lines = framed(panel, width, len(body) + 2, boxed=boxed)
    return lines if boxed or not body[-1] else [*lines, []]
