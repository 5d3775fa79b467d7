"""A widget that sends the terminal only the lines that have changed."""

from collections.abc import Callable
from functools import lru_cache
from itertools import takewhile, zip_longest
from typing import Any

from rich.segment import Segment
from rich.style import Style
from textual.app import App
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from napterm.tui.drawing.lines import Line, width_of
from napterm.tui.drawing.shades import resolved

Painter = Callable[[int, int], list[Line]]


def has_shades(app: App[Any]) -> bool:
    return not app.no_color and app.console.color_system in ("truecolor", "256")


class Canvas(Widget):
    """Shows what its painter makes of a width and a height. Call `repaint` when that may differ."""

    DEFAULT_CSS = "Canvas { height: 1fr; }"

    def __init__(self, painter: Painter, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._painter = painter
        self._lines: list[Line] = []
        self._painted_size = (0, 0)

    def repaint(self) -> None:
        before = self._lines
        self._paint()
        width = self.size.width
        changed = [
            Region(0, y, width - _unchanged_end(old or [], new or [], width), 1)
            for y, (old, new) in enumerate(zip_longest(before, self._lines))
            if old != new
        ]
        if changed:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        if self._painted_size != self.size:
            self._paint()
        base, colours = self.rich_style, self.app.theme_variables
        shades = has_shades(self.app)
        segments = [
            Segment(text, _style(base, resolved(style, colours, shades=shades)))
            for text, style in (_merged(self._lines[y]) if y < len(self._lines) else ())
        ]
        return Strip(segments).adjust_cell_length(self.size.width, base)

    def _paint(self) -> None:
        width, height = self._painted_size = self.size
        self._lines = self._painter(width, height)[:height] if width and height else []


def _unchanged_end(old: Line, new: Line, width: int) -> int:
    """The cells at the right that need not be sent. Textual always sends those at the left."""
    if not width_of(old) == width_of(new) == width:
        return 0
    pairs = zip(reversed(old), reversed(new), strict=False)
    return width_of([span for span, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)])


def _merged(line: Line) -> Line:
    """Each change of style costs the terminal some 40 bytes, and blanks need none."""
    merged: Line = []
    for text, style in line:
        if merged:
            last_text, last_style = merged[-1]
            unseen = not (_is_filled(style) or _is_filled(last_style))
            if style == last_style or (unseen and not text.strip()):
                text, style = merged.pop()[0] + text, last_style
            elif unseen and not last_text.strip():
                text = merged.pop()[0] + text
        merged.append((text, style))
    return merged


def _is_filled(style: str) -> bool:
    return "reverse" in style or " on " in style


@lru_cache(maxsize=512)
def _style(base: Style, style: str) -> Style:
    return base + Style.parse(style)
