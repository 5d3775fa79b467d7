"""The main screen. Its two faces are imported late, so that the first frame is quick."""

from textual.geometry import Region

from napterm.tui.drawing.header import notices
from napterm.tui.drawing.lines import in_the_middle
from napterm.tui.drawing.nap import layout
from napterm.tui.view import View

_ROWS_FOR_NOTICES = 24


def home_pieces(view: View, width: int, height: int) -> layout.Pieces:
    # They were there to read before the nap, and now the story needs the room.
    brief = not (view.idle or layout.has_columns(width) or height >= _ROWS_FOR_NOTICES)
    warnings = notices(view, width, height // 3, brief=brief)
    if warnings and view.nap and width >= layout.WIDE:  # or the big number would touch them
        warnings.append([])
    top, area = Region(0, 0, width, height).split_horizontal(len(warnings))
    margin = min(4, max(1, width // 40)) if width > 8 else 0
    area = area.shrink((0, margin, 0, margin))
    return [(top, warnings), *_body(view, area)]


def _body(view: View, area: Region) -> layout.Pieces:
    if not view.heard:
        return [(area, in_the_middle([[("Finding the engine…", "muted")]], *area.size))]
    if view.nap:
        from napterm.tui.drawing.nap.running import running_pieces

        return running_pieces(view, view.nap, area)
    from napterm.tui.drawing.nap.idle import idle_pieces

    return idle_pieces(view, area)
