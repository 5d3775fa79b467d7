"""Shares a screen among the panels that have something to show."""

from collections.abc import Sequence

from textual.geometry import Region

from napterm.tui.drawing.lines import Line, fitted, gap, padded, width_of

Pieces = list[tuple[Region, list[Line]]]

WIDE = 72  # from here, words stand beside the big number
_NARROWEST_FOR_COLUMNS = 76
_EEG_PANELS = ("bands", "eeg")
_SHORTEST_BOX = 5


def has_columns(width: int) -> bool:
    return width >= _NARROWEST_FOR_COLUMNS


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
    first, second = area.split_vertical(area.width // 2)
    return _column(first, left, frame_rows=2) | _column(second, right, frame_rows=2)


def assembled(pieces: Pieces, height: int) -> list[Line]:
    """Each piece in its region. Regions must not overlap."""
    rows = padded([], height)
    for region, lines in sorted(pieces, key=lambda piece: piece[0].x):
        for row, line in zip(rows[region.y : region.bottom], lines, strict=False):
            row += [gap(region.x - width_of(row)), *fitted(line, region.width)]
    return rows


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
