"""The main screen, and the one with the technical values."""

from textual.geometry import Region

from napterm.tui.drawing.frame import framed
from napterm.tui.drawing.header import notices
from napterm.tui.drawing.nap import layout
from napterm.tui.drawing.nap.countdown import WIDE
from napterm.tui.drawing.nap.detection import detection_panel
from napterm.tui.drawing.nap.idle import idle_pieces
from napterm.tui.drawing.nap.running import running_pieces
from napterm.tui.drawing.nap.sensors import sensor_panels
from napterm.tui.view import View

_ROWS_FOR_NOTICES = 24
_DETECTION_ROWS = 10


def home_pieces(view: View, width: int, height: int) -> layout.Pieces:
    # They were there to read before the nap, and now the story needs the room.
    brief = not (view.idle or layout.has_columns(width) or height >= _ROWS_FOR_NOTICES)
    warnings = notices(view, width, height // 3, brief=brief)
    if warnings and view.nap and width >= WIDE:  # or the big number would touch them
        warnings.append([])
    top, area = Region(0, 0, width, height).split_horizontal(len(warnings))
    margin = min(4, max(1, width // 40)) if width > 8 else 0
    area = area.shrink((0, margin, 0, margin))
    body = running_pieces(view, view.nap, area) if view.nap else idle_pieces(view, area)
    return [(top, warnings), *body]


def detail_pieces(view: View, width: int, height: int) -> layout.Pieces:
    panels, area = sensor_panels(view), Region(0, 0, width, height)
    regions = {}
    if view.nap:
        rows = min(_DETECTION_ROWS + height // 15, height // 2) if panels else height
        regions["detection"], area = area.split_horizontal(rows)
    regions |= layout.arrange_charts(area, list(panels))
    panels |= {"detection": detection_panel(view, view.nap)} if view.nap else {}
    boxed = layout.has_columns(width)
    return [(at, framed(panels[name], *at.size, boxed=boxed)) for name, at in regions.items()]
