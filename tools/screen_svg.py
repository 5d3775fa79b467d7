"""A terminal's screen as an SVG that needs no particular font.

Blocks, braille and box lines are drawn as shapes, and each letter is placed in its own cell.
"""

from collections import defaultdict
from collections.abc import Iterator
from html import escape
from itertools import groupby

import pyte
from pyte.screens import Char

_WIDTH, _HEIGHT, _MARGIN = 10, 20, 12
_FONT = 'font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="16.6"'
_EIGHTHS = "▁▂▃▄▅▆▇█"
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
# Outlines, relative to a cell's top left corner.
_SHAPES = {
    "─": "m0 9h10v1h-10z",
    "━": "m0 8h10v3h-10z",
    "│": "m4 0h1v20h-1z",
    "┃": "m3 0h3v20h-3z",
    "▀": "m0 0h10v10h-10z",
    "╌": "m1 9h3v1h-3zm5 0h3v1h-3z",
    "┊": "m4 1h1v3h-1zm0 5h1v3h-1zm0 5h1v3h-1zm0 5h1v3h-1z",
    "╭": "m4 20v-5q0-6 6-6v1q-5 0-5 5v5z",
    "╮": "m5 20v-6q0-5-5-5v1q4 0 4 4v6z",
    "╰": "m4 0v4q0 6 6 6v-1q-5 0-5-5v-4z",
    "╯": "m5 0v5q0 5-5 5v-1q4 0 4-4v-5z",
}
_NAMED = {"brown": "aa5500", "white": "aaaaaa", "brightblack": "555555", "brightwhite": "ffffff"}


def to_svg(screen: pyte.Screen, title: str) -> str:
    width, height = screen.columns * _WIDTH, screen.lines * _HEIGHT
    rows = [[screen.buffer[y][x] for x in range(screen.columns)] for y in range(screen.lines)]
    backs = [_colours(cell)[1] for row in rows for cell in row]
    ground = max(sorted(set(backs)), key=backs.count)
    fills: dict[str, str] = defaultdict(str)
    inks: dict[str, str] = defaultdict(str)
    words: list[str] = []
    for y, row in enumerate(rows):
        top = y * _HEIGHT
        for (ink, back, bold), cells in groupby(
            enumerate(row), lambda item: (*_colours(item[1]), item[1].bold)
        ):
            run = [(x * _WIDTH, cell.data) for x, cell in cells]
            if back != ground:
                fills[back] += _block(run[0][0], top, len(run) * _WIDTH, _HEIGHT)
            inks[ink] += "".join(_outlines(run, top))
            words += _words(run, top, ink, bold)
    paths = (f'<path fill="{fill}" d="{d}"/>' for fill, d in (*fills.items(), *inks.items()) if d)
    size = f'width="{width + 2 * _MARGIN}" height="{height + 2 * _MARGIN}"'
    box = f"0 0 {width + 2 * _MARGIN} {height + 2 * _MARGIN}"
    return "\n".join(
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{box}" role="img">',
            f"<title>{escape(title)}</title>",
            f'<rect {size} rx="10" fill="{ground}"/>',
            f'<g transform="translate({_MARGIN} {_MARGIN})" {_FONT}>',
            *paths,
            *words,
            "</g></svg>\n",
        )
    )


def _colours(cell: Char) -> tuple[str, str]:
    ink, back = _colour(cell.fg, "cccccc"), _colour(cell.bg, "000000")
    return (back, ink) if cell.reverse else (ink, back)


def _colour(name: str, default: str) -> str:
    name = default if name == "default" else _NAMED.get(name, name)
    if set(name) <= set("0123456789abcdef"):
        return f"#{name}"
    return name.replace("brightbrown", "yellow").removeprefix("bright").removeprefix("bfight")


def _block(left: int, top: float, width: int, height: float) -> str:
    return f"M{left} {top:g}h{width}v{height:g}h-{width}z"


def _is_shape(letter: str) -> bool:
    return letter in _SHAPES or letter in _EIGHTHS or "⠀" <= letter <= "⣿"


def _outlines(run: list[tuple[int, str]], top: int) -> Iterator[str]:
    for letter, same in groupby(run, lambda cell: cell[1]):
        lefts = [left for left, _ in same]
        if not letter or not _is_shape(letter):
            continue
        if letter in _EIGHTHS:
            tall = (_EIGHTHS.index(letter) + 1) * _HEIGHT / 8
            yield _block(lefts[0], top + _HEIGHT - tall, len(lefts) * _WIDTH, tall)
        elif letter == "─":
            yield _block(lefts[0], top + 9, len(lefts) * _WIDTH, 1)
        elif letter in _SHAPES:
            yield from (f"M{left} {top}{_SHAPES[letter]}" for left in lefts)
        else:
            dots = [dot for bit, dot in enumerate(_BRAILLE_DOTS) if ord(letter) >> bit & 1]
            yield from (
                _block(left + 1 + 5 * x, top + 1 + 5 * y, 3, 3) for left in lefts for x, y in dots
            )


def _words(run: list[tuple[int, str]], top: int, ink: str, bold: bool) -> Iterator[str]:
    weight = ' font-weight="bold"' * bold
    for written, cells in groupby(run, lambda cell: cell[1].strip() and not _is_shape(cell[1])):
        if written:
            lefts, letters = zip(*cells, strict=True)
            word = escape("".join(letters))
            length = f'textLength="{len(lefts) * _WIDTH}"'
            yield f'<text x="{lefts[0]}" y="{top + 15}" {length} fill="{ink}"{weight}>{word}</text>'
