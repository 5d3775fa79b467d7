"""A panel's frame, which thins out as room gets short: a box, a rule, or only a label."""

from collections.abc import Callable
from dataclasses import dataclass, field

from napterm.tui.drawing.lines import Line, first_that_fits, fitted, gap, indented, padded, width_of

_NARROWEST_BOX = 30
_LABEL_WIDTH = 17


@dataclass(frozen=True)
class Panel:
    """`notes` are wordings for the right of the title, longest first. `body` takes a size.

    `label` stands in for both where the panel has a single row.
    """

    title: Line
    body: Callable[[int, int], list[Line]]
    notes: list[Line] = field(default_factory=list)
    label: Line | None = None


def framed(panel: Panel, width: int, height: int, *, boxed: bool) -> list[Line]:
    if height == 1:
        body = panel.body(max(1, width - _LABEL_WIDTH - 3), 1)
        label = fitted(panel.label or panel.title, _LABEL_WIDTH)
        return [[gap(1), *label, gap(1), *(body[0] if body else ())]]
    if not boxed or height < 3 or width < _NARROWEST_BOX:
        body = panel.body(max(1, width - 2), height - 1)
        return [_top(panel, width, "─", "─"), *indented(body)]
    body = padded(panel.body(width - 4, height - 2), height - 2)
    return [
        _top(panel, width, "╭─", "─╮"),
        *(
            [("│ ", "border"), *fitted(line, width - 4), (" │", "border")]
            for line in body[: height - 2]
        ),
        [(f"╰{'─' * (width - 2)}╯", "border")],
    ]


def titled(name: str, value: str = "", colour: str = "foreground") -> Line:
    title = [(name, "bold foreground")]
    return [*title, (f" {value}", f"bold {colour}")] if value else title


def _top(panel: Panel, width: int, first: str, last: str) -> Line:
    room = width - len(first) - len(last) - 2
    title = panel.title if width_of(panel.title) <= room else fitted(panel.title, room)
    room -= width_of(title)
    note = first_that_fits(room - 3, *panel.notes, [])
    note = [gap(1), *note, gap(1)] if note else []
    rule = "─" * (room - width_of(note))
    return [(f"{first} ", "border"), *title, (f" {rule}", "border"), *note, (last, "border")]
