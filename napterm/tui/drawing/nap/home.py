"""The main screen's panels, each in its place."""

from textual.geometry import Region

from napterm.tui.drawing.frame import framed
from napterm.tui.drawing.header import notices
from napterm.tui.drawing.nap import layout
from napterm.tui.drawing.nap.detection import detection_panel, detection_rows
from napterm.tui.drawing.nap.plan import guide_panel, plan_panel, plan_rows
from napterm.tui.drawing.nap.sensors import sensor_panels, sleep_panel
from napterm.tui.drawing.nap.timer import timer
from napterm.tui.view import View

_ROWS_FOR_NOTICES = 24


def home_pieces(view: View, width: int, height: int) -> layout.Pieces:
    boxed = layout.has_columns(width)
    # They were there to read before the nap, and now the charts need the room.
    brief = not (view.idle or boxed or height >= _ROWS_FOR_NOTICES)
    warnings = notices(view, width, height // 3, brief=brief)
    top, area = Region(0, 0, width, height).split_horizontal(len(warnings))
    words_width = layout.state_width(width)
    charts = sensor_panels(view)
    if nap := view.nap:
        if view.watching and view.detecting:
            charts = {"sleep": sleep_panel(view, nap)} | charts
        state, rows = detection_panel(view, nap), detection_rows(view, nap, words_width)
    else:
        state, rows = plan_panel(view), plan_rows(view, words_width)
        by_space = view.plan.tap_mode or view.plan.check_ins
        if view.heard and not (charts or view.status.devices or by_space):
            charts = {"guide": guide_panel()}
    panels = {"state": state} | charts
    regions = layout.arrange(area, list(charts), rows)
    dial = regions.pop("timer")
    return [
        (top, warnings),
        (dial, timer(view, *dial.size, boxed=boxed)),
        *((at, framed(panels[name], *at.size, boxed=boxed)) for name, at in regions.items()),
    ]
