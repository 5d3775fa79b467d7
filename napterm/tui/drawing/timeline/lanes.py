"""Each lane's picture, as rows of cells that cover the part of the nap that has passed."""

import math
from collections.abc import Sequence

from napterm import charts
from napterm.model.story import SPECTRUM_HZ, Story
from napterm.tui.drawing.lines import Cell
from napterm.tui.drawing.shades import faded, mix

Picture = list[list[Cell]]

_LONGEST_BRIDGE = 2
_SMALLEST_HEART_SPAN_BPM = 10.0
_SMALLEST_BREATH_SPAN = 6.0
_BREATHING_G, _SMALLEST_MOTION_G = 0.01, 0.05
_FADE_AT_THE_FOOT = 0.6
_STRONGEST = 15
_DENSITIES = "  ░░▒▓█"


def picture(name: str, story: Story, width: int, height: int, *, shades: bool) -> Picture:
    match name:
        case "sleep":
            return _sleep(charts.smoothed(story.sleep, _LONGEST_BRIDGE), width, height)
        case "brain":
            return _spectrogram(story.spectrum, width, height, shades=shades)
        case "heart":
            values = charts.smoothed(story.heart_bpm, _LONGEST_BRIDGE)
            low, high = charts.bounds(charts.resample(values, width), _SMALLEST_HEART_SPAN_BPM)
            return _area(values, width, height, (low - (high - low) / 6, high), "heart")
        case "breath":
            values = charts.smoothed(story.breaths_per_min, _LONGEST_BRIDGE)
            span = charts.bounds(values, _SMALLEST_BREATH_SPAN)
            return [[(c, "eeg") for c in row] for row in charts.line(values, width, height, *span)]
        case _:
            # On a root scale, a twitch still shows beside a turn.
            roots = [None if g is None else math.sqrt(max(g, 0)) for g in story.motion_g]
            still, high = charts.bounds(roots, 0)
            span = min(still, math.sqrt(_BREATHING_G)), max(math.sqrt(_SMALLEST_MOTION_G), high)
            return _area(charts.resample(roots, width, max), width, height, span, "motion")


def _bars(values: charts.Series, width: int, height: int, span: charts.Span) -> list[str]:
    """They stop short of the top, or they would run into the lane above."""
    low, high = span
    return charts.bars(values, width, height, low, high + (high - low) / (3.5 * height))


def _fade(y: int, height: int) -> float:
    return _FADE_AT_THE_FOOT * y / max(height - 1, 3)


def _area(
    values: charts.Series, width: int, height: int, span: charts.Span, colour: str
) -> Picture:
    rows = enumerate(_bars(values, width, height, span))
    return [[(cell, faded(colour, _fade(y, height))) for cell in row] for y, row in rows]


def _sleep(chances: charts.Series, width: int, height: int) -> Picture:
    colours = ["success" if (c or 0) >= 0.5 else "primary" for c in charts.resample(chances, width)]
    return [
        [(cell, faded(colour, _fade(y, height))) for cell, colour in zip(row, colours, strict=True)]
        for y, row in enumerate(_bars(chances, width, height, (0, 1)))
    ]


def _spectrogram(spectrum: Sequence[str], width: int, height: int, *, shades: bool) -> Picture:
    """Slow waves at the foot. A half block gives two colours to a cell."""
    by_hertz = [
        charts.resample(
            [int(step[hz], 16) / _STRONGEST if step else None for step in spectrum], width
        )
        for hz in reversed(range(SPECTRUM_HZ))
    ]
    dots = height * (1 + shades)
    columns = [charts.resample(column, dots, max) for column in zip(*by_hertz, strict=True)]
    if not shades:
        return [[(_density(column[y]), "eeg") for column in columns] for y in range(height)]
    return [[_halves(*column[y : y + 2]) for column in columns] for y in range(0, dots, 2)]


def _density(share: float | None) -> str:
    return _DENSITIES[round((share or 0) * (len(_DENSITIES) - 1))]


def _halves(upper: float | None, lower: float | None) -> Cell:
    if upper is None or lower is None:
        return " ", ""
    return "▀", f"{_heat(upper)} on {_heat(lower)}"


def _heat(share: float) -> str:
    if share < 0.68:
        return mix("surface", "primary", (share / 0.68) ** 2)
    if share < 0.82:
        return mix("primary", "eeg", (share - 0.68) / 0.14)
    return mix("eeg", "foreground", (share - 0.82) / 0.22)
