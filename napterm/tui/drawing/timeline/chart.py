"""Stacks a story's lanes over their axis, and names them."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from napterm.model.estimate import Answer, CheckIn
from napterm.model.story import SPECTRUM_HZ, Story
from napterm.tui.drawing.lines import Cell, Line, fitted, gap, in_runs
from napterm.tui.drawing.shades import faded
from napterm.tui.drawing.timeline.axis import Axis, axis_lines
from napterm.tui.drawing.timeline.lanes import Picture, picture

# Each lane's colour, its share of the rows, and the most that it can use.
_LANES = {
    "sleep": ("success", 3, 9),
    "brain": ("eeg", 5, 10),
    "heart": ("heart", 3, 8),
    "breath": ("eeg", 1.6, 4),
    "motion": ("motion", 1.4, 3),
    "tones": ("foreground", 1, 1),
}
_ANSWERS = {
    Answer.OPEN: ("?", "bold warning"),
    Answer.ANSWERED: ("✓", "bold primary"),
    Answer.MISSED: ("z", "bold success"),
    Answer.VOID: ("×", "muted"),
}
_FIELDS = {
    "sleep": "sleep",
    "brain": "spectrum",
    "heart": "heart_bpm",
    "breath": "breaths_per_min",
    "motion": "motion_g",
}
_WAVES_HZ = {"alpha": 10, "slow": 1, "fast": 20}
_WIDE = 60


def lanes_of(story: Story, check_ins: Sequence[CheckIn] = ()) -> list[str]:
    names = [name for name, field in _FIELDS.items() if set(getattr(story, field)) - {None, ""}]
    return names + ["tones"] * bool(check_ins)


def label_width(width: int) -> int:
    return 12 if width >= _WIDE else 7


def tallest(names: Sequence[str]) -> int:
    """The most rows that a timeline of these lanes can use."""
    return sum(_LANES[name][2] + 1 for name in names) + 2


def timeline(
    story: Story,
    check_ins: tuple[CheckIn, ...],
    axis: Axis,
    lanes: Mapping[str, str],
    size: tuple[int, int],
    *,
    shades: bool,
) -> list[Line]:
    """`lanes` names those to show, each with its present value or "".

    Values stand at the left, so that the terminal need not be sent the picture when one changes.
    """
    width, height = size
    gutter = label_width(width)
    inner = width - gutter
    names = [name for name in _LANES if name in lanes][: max(0, height - 2)]
    if inner < 4 or not names:
        return []
    label_rows = 2 if height >= 2 * len(names) + 3 else 1
    heights, air = _heights(names, height - 1 - label_rows)
    lines: list[Line] = []
    for name in names:
        rows = _lane(name, story, check_ins, axis, inner, heights[name], shades)
        labels = _labels(name, lanes[name], heights[name], gutter - 1)
        if air and lines:
            lines.append([gap(gutter), *in_runs(_ruled([(" ", "")] * inner, axis))])
        lines += ([*label, gap(1), *row] for label, row in zip(labels, rows, strict=True))
    return lines + axis_lines(axis, inner, label_rows, gutter)


def _heights(names: Sequence[str], rows: int) -> tuple[dict[str, int], bool]:
    """Each lane's rows, and whether a blank one lies between them."""
    air = rows >= 4 * len(names)
    heights = dict.fromkeys(names, 1)
    for _ in range(rows - len(names) - air * (len(names) - 1)):
        if growing := [name for name in names if heights[name] < _LANES[name][2]]:
            heights[min(growing, key=lambda name: (heights[name] + 0.5) / _LANES[name][1])] += 1
    return heights, air


def _labels(name: str, value: str, height: int, width: int) -> list[Line]:
    labels: list[Line] = [[] for _ in range(height)]
    labels[0] = [(name, f"bold {_LANES[name][0]}")]
    if name == "brain":
        for wave, hertz in _WAVES_HZ.items():
            y = min(height - 1, (SPECTRUM_HZ - hertz) * height // SPECTRUM_HZ)
            labels[y] = labels[y] or [(wave.rjust(width), "muted")]
    elif height > 1:
        labels[1] = [(value if len(value) <= width else value.split()[0], "foreground")]
    elif value[:1].isdigit() and len(name) + 1 + len(number := value.split()[0]) <= width:
        labels[0].append((f" {number}", "foreground"))
    return [fitted(label, width) for label in labels]


@lru_cache(maxsize=len(_LANES))
def _lane(
    name: str,
    story: Story,
    check_ins: tuple[CheckIn, ...],
    axis: Axis,
    width: int,
    height: int,
    shades: bool,
) -> list[Line]:
    rows: Picture = [[] for _ in range(height)]
    if name != "tones":
        steps = len(getattr(story, _FIELDS[name]))
        filled = min(width, round(steps * story.step_s / max(axis.end_s, 1) * width))
        rows = picture(name, story, filled, height, shades=shades) if filled else rows
    coming = axis.column(axis.coming_s, width) if name == "sleep" and axis.coming_s else 0
    for y, row in enumerate(rows):
        foot = y == height - 1
        row += _expected(axis.coming, coming - len(row), y, height, shades=shades)
        row += [("·" if foot and x % 2 else " ", "border") for x in range(len(row), width)]
    for check_in in check_ins if name == "tones" else ():
        rows[0][axis.column(check_in.time_s, width)] = _ANSWERS[check_in.answer]
    return [in_runs(_ruled(row, axis)) for row in rows]


def _expected(
    wordings: Sequence[str], width: int, y: int, height: int, *, shades: bool
) -> list[Cell]:
    """A row of the faint block that stands for sleep to come."""
    tint = faded("success", 0.88)
    cells = [("█" if y else "▆", tint) if shades else ("░", "border")] * width
    words = next((words for words in wordings if len(words) + 2 <= width), "")
    if words and y == height // 2:
        style = f"{faded('success', 0.3)} on {tint}" if shades else "muted"
        left = (width - len(words) - 2) // 2
        cells[left : left + len(words) + 2] = ((letter, style) for letter in f" {words} ")
    return cells


def _ruled(row: list[Cell], axis: Axis) -> list[Cell]:
    """The marks run up through the lanes, wherever they hide nothing."""
    for mark in axis.marks:
        x = axis.column(mark.time_s, len(row))
        if mark.cursor:
            row[x] = "┃", f"bold {mark.colour}"
        elif 0 < mark.time_s <= axis.end_s and row[x][0] in " ·":
            row[x] = "┊", faded(mark.colour, 0.4)
    return row
