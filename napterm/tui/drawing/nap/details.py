"""The screen with the technical values, and every live chart."""

from textual.geometry import Region

from napterm.tui.drawing.frame import framed
from napterm.tui.drawing.nap import layout
from napterm.tui.drawing.nap.detection import detection_panel
from napterm.tui.drawing.nap.sensors import sensor_panels
from napterm.tui.view import View

_DETECTION_ROWS = 10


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
