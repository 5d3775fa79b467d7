"""Shares the main screen among the panels that have something to show."""

from collections.abc import Sequence

from textual.geometry import Region

from napterm.tui.drawing.lines import Line, fitted, gap, padded, width_of

Pieces = list[tuple[Region, list[Line]]]

_NARROWEST_FOR_COLUMNS = 76
_TIMER_ROWS = 8  # a caption, five rows of digits and two lines
_BOXED_TIMER_ROWS = 11
_STATE_ROWS = 5
_MORE_STATE_ROWS = 4
_EEG_PANELS = ("bands", "eeg")
_TALLEST_CHART = 6
_SHORTEST_BOX = 5


def has_columns(width: int) -> bool:
    return width >= _NARROWEST_FOR_COLUMNS


def state_width(width: int) -> int:
    """The cells that the "state" panel has inside it, at the least."""
    return width - _middle(width) - 4 if has_columns(width) else width - 2


def arrange(area: Region, charts: Sequence[str], state_rows: int) -> dict[str, Region]:
    """Where "timer", "state" and each of `charts` go. `state_rows` is what "state" must show.

    The last charts are left out if there is no room for them.
    """
    if has_columns(area.width):
        return _in_columns(area, charts, state_rows)
    return _stacked(area, charts, state_rows)


def arrange_charts(area: Region, charts: Sequence[str]) -> dict[str, Region]:
    if not has_columns(area.width):
        return _column(area, charts, frame_rows=1)
    left = [name for name in charts if name not in _EEG_PANELS]
    right = [name for name in charts if name in _EEG_PANELS]
    if not right and area.height >= _SHORTEST_BOX * len(left):
        return _column(area, left, frame_rows=2)
    if not (left and right):
        left, right = list(charts[:1]), list(charts[1:])
    if not right:
        return _column(area, left, frame_rows=2)
    first, second = area.split_vertical(_middle(area.width))
    return _column(first, left, frame_rows=2) | _column(second, right, frame_rows=2)


def assembled(pieces: Pieces, height: int) -> list[Line]:
    """Each piece in its region. Regions must not overlap."""
    rows = padded([], height)
    for region, lines in sorted(pieces, key=lambda piece: piece[0].x):
        for row, line in zip(rows[region.y : region.bottom], lines, strict=False):
            row += [gap(region.x - width_of(row)), *fitted(line, region.width)]
    return rows


def _middle(width: int) -> int:
    return width // 2 - (width <= 80)  # at 80 columns, the names of the states need one more


def _stacked(area: Region, charts: Sequence[str], state_rows: int) -> dict[str, Region]:
    timer = min(area.height, _TIMER_ROWS, max(4, area.height - _STATE_ROWS))
    state = max(0, min(area.height - timer, state_rows))
    spare = area.height - timer - state
    # A chart takes one row, or three and more: a title over a single row is no gain.
    each = min(_TALLEST_CHART, (spare - 2) // max(1, len(charts)))
    lower = each * len(charts) if each >= 3 else min(spare, len(charts))
    if "guide" in charts:
        lower = 0 if spare < 4 else min(_TALLEST_CHART * 2, max(4, spare - 2))
    air = min(spare - lower, 2 if "guide" in charts else 1)  # around the digits
    more = 0 if "guide" in charts else min(spare - lower - air, _MORE_STATE_ROWS)
    heights = {"timer": area.height - state - more - lower, "state": state + more}
    top, bottom = area.split_horizontal(area.height - lower)
    return _rows(top, heights) | arrange_charts(bottom, charts)


def _in_columns(area: Region, charts: Sequence[str], state_rows: int) -> dict[str, Region]:
    if set(charts) <= {"guide"}:  # with nothing to chart, the digits take the room
        height = max(_BOXED_TIMER_ROWS, state_rows + 1, area.height // 3)
        top, bottom = area.split_horizontal(max(area.height - height, area.height // 2))
        if not charts:
            return {"timer": top, "state": bottom}
        state, guide = bottom.split_vertical(_middle(area.width))
        return {"timer": top, "state": state, "guide": guide}
    roomy = area.height >= 36 and area.width >= 112
    height = 17 if roomy else _BOXED_TIMER_ROWS + (area.height >= 27) - (area.height < 22)
    top, bottom = area.split_horizontal(min(area.height, max(height, state_rows + 1)))
    timer, state = top.split_vertical(_middle(area.width))
    return {"timer": timer, "state": state} | arrange_charts(bottom, charts)


def _column(area: Region, names: Sequence[str], frame_rows: int) -> dict[str, Region]:
    names = names[: max(0, area.height)]
    if not names:
        return {}
    each, odd = divmod(area.height, len(names))
    heights = {name: each + (index < odd) for index, name in enumerate(names)}
    if "bands" in names and "eeg" in names:
        # The bands use 4, 8 or 16 rows inside their frame. The raw trace can use any number.
        inside = heights["bands"] + heights["eeg"] - 2 * frame_rows
        if rows := next((rows for rows in (16, 8, 4) if rows + rows // 4 <= inside), None):
            heights |= {"bands": rows + frame_rows, "eeg": inside - rows + frame_rows}
    return _rows(area, heights)


def _rows(area: Region, heights: dict[str, int]) -> dict[str, Region]:
    regions, y = {}, area.y
    for name, height in heights.items():
        if height > 0:
            regions[name] = Region(area.x, y, area.width, height)
            y += height
    return regions
