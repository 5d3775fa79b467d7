"""The last step before the terminal, so that every screen suits a plain one without knowing."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from rich.color import Color as RichColor
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from napterm.charts import to_ascii

_BLACK, _WHITE, _BRIGHT = 0, 7, 8
_BY_HUE = (1, 3, 2, 6, 4, 5)  # red, yellow, green, cyan, blue, magenta
_BLUE, _MAGENTA, _CYAN = 4, 5, 6
_RUNS = re.compile("█+|[^█]+")
_HIGHLIGHT = 0.2  # a background this far in brightness from the theme's is there to be seen


def for_terminal(
    *, ascii_only: bool, colour_system: str | None, background: Color
) -> list[LineFilter]:
    """`colour_system` is Rich's name for it, or None for no colour. `background` is the theme's."""
    chosen: list[LineFilter] = []
    if colour_system is None:
        chosen.append(Restyled(partial(_colourless, background.brightness)))
    elif colour_system == "standard":
        chosen.append(Restyled(_in_sixteen))
    return [*chosen, Ascii()] if ascii_only else chosen


class Ascii(LineFilter):
    """A full block becomes a # on its own colour, so that big digits stay solid."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            Segment(to_ascii(run), _solid(style) if style and run[0] == "█" else style, control)
            for text, style, control in segments
            for run in _RUNS.findall(text)
        ]


class Restyled(LineFilter):
    def __init__(self, restyle: Callable[[Style], Style]) -> None:
        super().__init__()
        self.restyle = restyle

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text, style and self.restyle(style), ctl) for text, style, ctl in segments]


@lru_cache(maxsize=512)
def _solid(style: Style) -> Style:
    ink = style.bgcolor if style.reverse else style.color
    return style + Style.from_color(ink, ink)


@lru_cache(maxsize=512)
def _in_sixteen(style: Style) -> Style:
    """Keeps hue and contrast. The nearest of the 16 is often grey, or the background's own."""
    back = Color.from_rich_color(style.bgcolor) if style.bgcolor else Color(0, 0, 0)
    hue = _hue(back) if max(back.rgb) > 110 else None
    behind = hue or (_WHITE + _BRIGHT if back.brightness > 0.5 else _BLACK)
    ink = None
    if style.color is not None:
        front = Color.from_rich_color(style.color)
        ink = RichColor.from_ansi(behind if front.rgb == back.rgb else _ink(front, behind))
    return style + Style.from_color(ink, style.bgcolor and RichColor.from_ansi(behind))


def _ink(front: Color, behind: int) -> int:
    hue, strength = _hue(front), max(front.rgb)
    if behind == _BLACK:
        if hue:
            return hue + _BRIGHT if strength > 200 else hue
        return _WHITE + _BRIGHT if strength > 210 else _WHITE if strength > 110 else _BRIGHT
    if behind == _WHITE + _BRIGHT:
        return hue or (_BLACK if strength < 150 else _BRIGHT)
    return _BLACK if front.brightness < 0.5 else _WHITE + _BRIGHT


def _hue(colour: Color) -> int | None:
    """The ANSI colour of the same hue, or None for a grey."""
    if max(colour.rgb) - min(colour.rgb) < 60:
        return None
    hue = _BY_HUE[int(colour.hsv.h * 6 + 0.6) % 6]
    if hue == _BLUE and max(colour.rgb) > 200:  # meant to be light, which no terminal's blue is
        return _MAGENTA if colour.r > colour.g else _CYAN
    return hue


@lru_cache(maxsize=512)
def _colourless(theme_brightness: float, style: Style) -> Style:
    """Cursors and highlights become reverse video."""
    bare = style.without_color
    if style.bgcolor is None:
        return bare
    highlighted = abs(Color.from_rich_color(style.bgcolor).brightness - theme_brightness)
    return bare + Style(reverse=not style.reverse) if highlighted > _HIGHLIGHT else bare
