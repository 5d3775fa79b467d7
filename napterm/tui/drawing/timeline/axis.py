"""The time axis, with its marks and their labels."""

from dataclasses import dataclass

from napterm.tui.drawing.lines import Cell, Line, in_runs


@dataclass(frozen=True)
class Mark:
    """`word` and `clock` stand under it, and either may be empty. A `cursor` covers the lanes."""

    time_s: float
    word: str
    clock: str
    colour: str
    cursor: bool = False


@dataclass(frozen=True)
class Axis:
    """It runs from the start to `end_s`, and the nap has reached `now_s`.

    Where labels collide, the earlier of `marks` wins. A mark beyond the end is an arrow there.
    `coming_s` is the time up to which sleep is expected, and `coming` names that span, in
    ever shorter wordings.
    """

    end_s: float
    now_s: float
    marks: tuple[Mark, ...]
    coming_s: float = 0.0
    coming: tuple[str, ...] = ()

    def column(self, time_s: float, width: int) -> int:
        return max(0, min(width - 1, int(time_s / max(self.end_s, 1) * width)))


def axis_lines(axis: Axis, width: int, label_rows: int, overhang: int = 0) -> list[Line]:
    """The rule, and one or two rows of labels. All begin `overhang` cells left of the rule."""
    now = axis.column(axis.now_s, width)
    rule: list[Cell] = [("─", "muted") if x <= now else ("╌", "border") for x in range(width)]
    labels: list[list[Cell]] = [[(" ", "")] * (overhang + width) for _ in range(label_rows)]
    for mark in reversed(axis.marks):
        beyond = mark.time_s > axis.end_s
        rule[axis.column(mark.time_s, width)] = "▸" if beyond else "●", mark.colour
    taken: set[int] = set()
    for mark in axis.marks:
        x = overhang + axis.column(mark.time_s, width)
        one_row = f"{mark.word} {mark.clock}".strip(), mark.word or mark.clock
        stacked = [list(filter(None, (mark.word, mark.clock)))]
        for texts in stacked if label_rows > 1 else ([text] for text in one_row):
            size = max(map(len, texts), default=0)
            if (left := _free_place(x, size, overhang + width, taken)) is not None:
                taken |= set(range(left - 1, left + size + 1))
                for row, text in zip(labels, texts, strict=False):
                    row[left : left + size] = ((c, mark.colour) for c in text.center(size))
                break
    return [in_runs(row) for row in ([(" ", "")] * overhang + rule, *labels)]


def _free_place(x: int, size: int, width: int, taken: set[int]) -> int | None:
    """The most central place for a label that still touches its mark."""
    places = sorted(range(x - size + 1, x + 1), key=lambda left: abs(left + size // 2 - x))
    fitting = (left for left in places if 0 <= left <= width - size)
    return next((left for left in fitting if taken.isdisjoint(range(left, left + size))), None)
