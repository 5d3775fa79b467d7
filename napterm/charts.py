"""Charts as plain text: each is a list of rows, top first, exactly `width` characters wide.

None in a series is a gap. Values outside `low` to `high` are drawn at the edge.
"""

import math
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

Series = Sequence[float | None]
Span = tuple[float, float]

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_FINER = 4
_BRAILLE = 0x2800
# A braille cell is two dots wide and four high. This is each dot's bit, by row and column.
_DOT_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values)


def resample(
    values: Series, count: int, combine: Callable[[Sequence[float]], float] = _mean
) -> list[float | None]:
    """Stretch or squeeze a series to `count` values."""
    result: list[float | None] = []
    for start, end in _shares(len(values), count):
        known = [v for v in values[start:end] if v is not None and math.isfinite(v)]
        result.append(combine(known) if known else None)
    return result


def bridged(values: Series, longest: int) -> list[float | None]:
    """The series with each gap of up to `longest` values filled by a straight line."""
    result = list(values)
    known = [(index, value) for index, value in enumerate(values) if value is not None]
    for (start, first), (end, last) in pairwise(known):
        if end - start <= longest + 1:
            for index in range(start + 1, end):
                result[index] = first + (last - first) * (index - start) / (end - start)
    return result


def smoothed(values: Series, longest: int = 0) -> list[float | None]:
    """With values between its own, so that it has no steps where it is stretched.

    Gaps of up to `longest` values are bridged.
    """
    spaced = [each for value in values for each in (value, *[None] * (_FINER - 1))]
    return bridged(spaced[: 1 - _FINER], _FINER * (longest + 1) - 1)


def bounds(values: Series, at_least: float = 1.0) -> Span:
    """A `low` and `high` that hold all the values, at least `at_least` apart."""
    known = [value for value in values if value is not None and math.isfinite(value)]
    low, high = min(known, default=0.0), max(known, default=0.0)
    margin = max(0.0, at_least - (high - low)) / 2
    return low - margin, high + margin


def bars(values: Series, width: int, height: int, low: float, high: float) -> list[str]:
    """A filled chart. The lowest value still shows, which tells it from a gap."""
    levels = [
        0 if value is None else 1 + _step(value, low, high, height * 8)
        for value in resample(values, width)
    ]
    return [
        "".join(_EIGHTHS[min(8, max(0, level - row * 8))] for level in levels)
        for row in reversed(range(height))
    ]


def line(values: Series, width: int, height: int, low: float, high: float) -> list[str]:
    """A thin, joined line."""
    dots: list[tuple[int, int]] = []
    before = None
    for x, value in enumerate(resample(values, width * 2)):
        y = None if value is None else _step(value, low, high, height * 4)
        if y is not None:
            start = y if before is None else before + (y > before) - (y < before)
            dots.extend((x, between) for between in range(min(start, y), max(start, y) + 1))
        before = y
    return _braille(dots, width, height)


def trace(spans: Sequence[Span], width: int, height: int, low: float, high: float) -> list[str]:
    """A fast signal, from its (minimum, maximum) pairs."""
    bottoms = resample([span[0] for span in spans], width * 2, min)
    tops = resample([span[1] for span in spans], width * 2, max)
    steps = height * 4
    dots = (
        (x, y)
        for x, (bottom, top) in enumerate(zip(bottoms, tops, strict=True))
        if bottom is not None and top is not None
        for y in range(_step(bottom, low, high, steps), _step(top, low, high, steps) + 1)
    )
    return _braille(dots, width, height)


def scatter(
    points: Iterable[tuple[float, float]], width: int, height: int, across: Span, up: Span
) -> list[str]:
    dots = (
        (_step(x, *across, width * 2), _step(y, *up, height * 4))
        for x, y in points
        if math.isfinite(x) and math.isfinite(y)
    )
    return _braille(dots, width, height)


def _shares(length: int, count: int) -> Iterable[tuple[int, int]]:
    for index in range(count):
        start = index * length // count
        yield start, max(start + 1, (index + 1) * length // count)


def _step(value: float, low: float, high: float, steps: int) -> int:
    share = (value - low) / (high - low) if high > low else 0.5
    return min(steps - 1, max(0, int(share * steps)))


def _braille(dots: Iterable[tuple[int, int]], width: int, height: int) -> list[str]:
    """Dots count from the bottom left."""
    if width <= 0 or height <= 0:
        return [""] * height
    cells = [[0] * width for _ in range(height)]
    for x, y in dots:
        cells[-1 - y // 4][x // 2] |= _DOT_BITS[3 - y % 4][x % 2]
    return ["".join(chr(_BRAILLE + bits) if bits else " " for bits in row) for row in cells]


def _braille_in_ascii(bits: int) -> str:
    rows = [row for row, (left, right) in enumerate(_DOT_BITS) if bits & (left | right)]
    if not rows:
        return " "
    return "|" if rows[-1] - rows[0] >= 2 else "''--.._"[rows[0] + rows[-1]]


_LOOKALIKES = {
    "_": "▁",
    ".": "▂▃░",
    ":": "▄▅▒",
    "#": "▆▇█▉▊▓■",
    '"': "▀▔“”",
    "-": "─╌┄┈–—−·╴╶╸╺",
    "=": "━═",
    "|": "│┃║┆┊╎▏▎▍▌▋▐▕",
    "*": "●•★◆",
    "@": "◉",
    "o": "○◯☆◇°",
    ">": "→▶▸►›❯»≥",
    "<": "←◀◂◄‹«≤",
    "^": "↑▲▴",
    "v": "↓▼▾",
    "x": "×✗",
    "+": "✓±",
    "~": "…≈",
    "'": "‘’",
    "u": "µ",
    **dict(zip("dtasbg", "δθασβγ", strict=True)),
}
_ASCII = {
    **dict.fromkeys(range(0x2500, 0x2580), "+"),  # box drawing
    **dict.fromkeys(range(0x2580, 0x25A0), "#"),  # blocks
    **{_BRAILLE + bits: _braille_in_ascii(bits) for bits in range(256)},
    **{ord(fancy): simple for simple, many in _LOOKALIKES.items() for fancy in many},
}


def to_ascii(text: str) -> str:
    """The nearest plain ASCII that fills the same cells: for charts, borders and words alike."""
    text = text.translate(_ASCII)
    return text if text.isascii() else "".join(map(_letter_in_ascii, text))


def _letter_in_ascii(letter: str) -> str:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return ""
    if unicodedata.east_asian_width(letter) in "WF":
        return "??"
    base = unicodedata.normalize("NFKD", letter)[0]
    return base if base.isascii() else "?"
