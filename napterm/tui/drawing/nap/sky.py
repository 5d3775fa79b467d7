"""With no signal to draw, a moon crosses the sky from the start to the alarm."""

import math
import random
from functools import lru_cache

from napterm import charts
from napterm.tui.drawing.big_text import half_blocks
from napterm.tui.drawing.lines import Cell, Line, in_runs
from napterm.tui.drawing.shades import faded, mix
from napterm.tui.drawing.timeline.axis import Axis, axis_lines

_MOON = half_blocks(
    ["..###...", ".###....", "###.....", "###.....", "###.....", "####...#", ".######.", "..####.."]
)
_CELLS_FOR_A_STAR = 25


@lru_cache(maxsize=1)
def sky(axis: Axis, width: int, height: int, shades: bool) -> list[Line]:
    label_rows = 2 if height >= 7 else 1
    height -= 1 + label_rows
    if height < 2:
        return axis_lines(axis, width, label_rows) if height >= 0 else []
    now = axis.column(axis.now_s, width)
    rise = [math.sin(math.pi * (x + 0.5) / (2 * width)) for x in range(2 * width)]
    top = height / max(height - 1, 1)
    rows: list[list[Cell]] = [
        [
            (c, mix("eeg", "primary", x // 8 * 8 / width) if x <= now else "border")
            for x, c in enumerate(row)
        ]
        for row in charts.line(rise, width, height, 0, top)
    ]
    stars = random.Random(0)
    for _ in range(width * height // _CELLS_FOR_A_STAR):
        x, y, star = stars.randrange(width), stars.randrange(height), stars.choice("···+")
        if rows[y][x][0] == " ":
            rows[y][x] = star, faded("muted", stars.choice((0, 0.3, 0.6)))
    moon = _MOON if shades and height >= 8 else ["●"]
    left = min(max(0, now - len(moon[0]) // 2), width - len(moon[0]))
    up = height - 1 - int(rise[2 * now] / top * height) - len(moon) // 2
    for row, part in zip(rows[min(max(0, up), height - len(moon)) :], moon, strict=False):
        row[left : left + len(part)] = ((cell, "bold warning") for cell in part)
    return [*map(in_runs, rows), *axis_lines(axis, width, label_rows)]
