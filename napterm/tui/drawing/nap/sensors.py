"""The live charts. Each is one colour, which costs the terminal a tenth of a shaded one."""

import math
from dataclasses import replace

from textual.geometry import Region

from napterm import charts
from napterm.model.status import Live, NapStatus
from napterm.tui.drawing.frame import Panel, framed, titled
from napterm.tui.drawing.lines import Line, gap, joined, middle, overlaid
from napterm.tui.drawing.nap.layout import Pieces
from napterm.tui.view import View

_PER_MINUTE = 12  # values of heart rate and of motion
_LONGEST_BRIDGE = 3  # a watch may report only every 15 s
_STEADY_ROWS = 5  # one second's shares jump about too much to be read
_SMALLEST_HEART_SPAN_BPM = 10.0
_SMALLEST_MOTION_G = 0.05
_SMALLEST_EEG_UV = 40.0
_CLOSE_UPS = ("heart", "bands", "eeg", "motion")
_LIVE = [("live", "muted")]
_NARROWEST, _SHORTEST, _BETWEEN = 36, 5, 1
POSTURES = {"back": "on back", "front": "face down", "left": "left side", "right": "right side"}
_GREEK = {"delta": "δ", "theta": "θ", "alpha": "α", "sigma": "σ", "beta": "β", "gamma": "γ"}


def sensor_panels(view: View, *, plain: bool = False) -> dict[str, Panel]:
    """A panel for each kind of signal that is present."""
    live, panels = view.live, {}
    if live.bpm is not None or any(live.heart_bpm):
        panels["heart"] = _heart(live, None if plain else view.nap)
    if any(value is not None for value in live.motion_g):
        panels["motion"] = _motion(live)
    if live.bands:
        panels["bands"] = _bands(live)
    if live.eeg_uv:
        panels["eeg"] = _eeg(live)
    return panels


def close_ups(view: View, area: Region, height: int) -> Pieces:
    """The live charts along the foot of `area`, without their technical notes."""
    panels = sensor_panels(view, plain=True) if height >= _SHORTEST else {}
    names = [name for name in _CLOSE_UPS if name in panels][: min(3, area.width // _NARROWEST)]
    if not names:
        return []
    width = (area.width + _BETWEEN) // len(names) - _BETWEEN
    regions = (
        Region(area.x + index * (width + _BETWEEN), area.bottom - height, width, height)
        for index in range(len(names))
    )
    return [
        (region, framed(replace(panels[name], notes=[_LIVE]), *region.size, boxed=True))
        for name, region in zip(names, regions, strict=True)
    ]


def _heart(live: Live, nap: NapStatus | None) -> Panel:
    threshold_bpm = nap.threshold_bpm if nap else None
    # `fusion` weighs how far the pulse is under its waking rate, and has no line that decides.
    line_name = "awake" if nap and nap.detector == "fusion" else "threshold"
    series = charts.bridged(_since_first(live.heart_bpm), _LONGEST_BRIDGE)
    low, high = charts.bounds([*series, threshold_bpm], _SMALLEST_HEART_SPAN_BPM)

    def body(width: int, height: int) -> list[Line]:
        if height == 1:
            return [[(_bars(series, width, 1, low, high)[0], "heart")]]
        axis = _axis(f"{high:.0f}", f"{low:.0f}", height)
        width -= len(axis[0])
        pulse = charts.line(series, width, height, low, high)
        dashes = charts.line([threshold_bpm, None] * width, width, height, low, high)
        return [
            [(label, "muted"), *overlaid(front, "heart", back, "muted")]
            for label, front, back in zip(axis, pulse, dashes, strict=True)
        ]

    bpm = f"{live.bpm:.0f}" if live.bpm else "--"
    threshold: Line = [(f"{line_name} {threshold_bpm:.0f}", "muted")] if threshold_bpm else []
    rmssd: Line = [] if live.rmssd_ms is None else [(f"RMSSD {live.rmssd_ms:.0f} ms", "muted")]
    both: Line = []
    if threshold_bpm and live.rmssd_ms is not None:
        both = [(f"<{threshold_bpm:.0f} · RMSSD {live.rmssd_ms:.0f}", "muted")]
    label = titled("Heart", bpm, "heart")
    label.append((f" <{threshold_bpm:.0f}" if threshold_bpm else " bpm", "muted"))
    notes = [joined([threshold, rmssd]), both or threshold]
    return Panel(titled("Heart", f"{bpm} bpm", "heart"), body, notes, label)


def _motion(live: Live) -> Panel:
    series = _since_first(live.motion_g)
    # On a root scale, a twitch still shows beside a turn.
    roots = [None if value is None else math.sqrt(max(value, 0)) for value in series]
    high = max(math.sqrt(_SMALLEST_MOTION_G), charts.bounds(roots, 0)[1])

    def body(width: int, height: int) -> list[Line]:
        peaks = charts.resample(roots, width, max)
        return [[(row, "motion")] for row in _bars(peaks, width, height, 0, high)]

    title = titled("Motion", POSTURES.get(live.posture or "", live.posture or ""), "motion")
    return Panel(title, body, [[(f"last {len(series) // _PER_MINUTE} min", "muted")]])


def _bands(live: Live) -> Panel:
    names, recent = live.band_names, live.bands[-_STEADY_ROWS:]
    now = tuple(sum(shares) / len(recent) for shares in zip(*recent, strict=True))
    high = math.sqrt(max(max(row) for row in live.bands))

    def band(index: int, width: int, height: int) -> list[Line]:
        name = _band_name(names[index], short=width < 28)
        width -= len(name) + 4
        roots = [math.sqrt(row[index]) for row in live.bands]
        *upper, foot = _bars(roots, max(0, width), height, 0, high * (1.1 if height > 1 else 1))
        return [
            *([gap(len(name)), (row, "eeg")] for row in upper),
            [(name, "muted"), (foot, "eeg"), (f"{now[index]:4.0%}", "foreground")],
        ]

    def body(width: int, height: int) -> list[Line]:
        count, half = len(names), math.ceil(len(names) / 2)
        if height >= count:
            lines = [line for i in range(count) for line in band(i, width, height // count)]
            return middle(lines, height)
        if height < half:
            return _spectrum(names, now, width, height)
        cells = [band(index, (width - 2) // 2, 1)[0] for index in range(count)] + [[]]
        return middle([[*cells[y], gap(2), *cells[y + half]] for y in range(half)], height)

    own = live.bands_from == "device"
    origins = ("as recorded or sent", "as sent") if own else ("FFT of the raw signal", "FFT")
    strongest = names[now.index(max(now))].rpartition("_")[2]
    label = titled("Bands", strongest, "eeg")
    return Panel(titled("Bands"), body, [[(text, "muted")] for text in origins], label)


def _band_name(name: str, *, short: bool) -> str:
    level, _, band = name.rpartition("_")
    if not short:
        return f"{level} {band}".strip().ljust(11)
    return (f"{_GREEK[band]} {level[: 3 if level == 'mid' else 2]}" if level else band).ljust(6)


def _spectrum(
    names: tuple[str, ...], shares: tuple[float, ...], width: int, height: int
) -> list[Line]:
    """The present shares alone. Bands that have a letter in common stand together after it."""
    roots = [math.sqrt(share) for share in shares]
    letters = [_GREEK[name.rpartition("_")[2]] for name in names]
    across = max(1, (width + 1 - 2 * len(set(letters))) // len(names))
    lines: list[Line] = [[] for _ in range(height)]
    for index, (letter, root) in enumerate(zip(letters, roots, strict=True)):
        mark = "" if letter in letters[:index] else f" {letter}" if index else letter
        for line, row in zip(lines, _bars([root], across, height, 0, max(roots)), strict=True):
            line += [(mark, "muted") if line is lines[-1] else gap(len(mark)), (row, "eeg")]
    return lines


def _eeg(live: Live) -> Panel:
    middles = sorted((low + high) / 2 for low, high in live.eeg_uv)
    centre = middles[len(middles) // 2]
    reaches = sorted(max(high - centre, centre - low) for low, high in live.eeg_uv)
    # A blink may run off the chart. The scale moves in doublings, so that it holds still.
    usual = max(_SMALLEST_EEG_UV, reaches[len(reaches) * 9 // 10] * 1.2)
    reach = _SMALLEST_EEG_UV * 2 ** math.ceil(math.log2(usual / _SMALLEST_EEG_UV))

    def body(width: int, height: int) -> list[Line]:
        rows = charts.trace(live.eeg_uv, width, height, centre - reach, centre + reach)
        return [[(row, "eeg")] for row in rows]

    return Panel(titled("Raw EEG"), body, [[(f"±{reach:.0f} µV", "muted")]])


def _since_first(series: charts.Series) -> charts.Series:
    """The whole minutes that hold values, so that a new sensor fills its chart."""
    first = next((index for index, value in enumerate(series) if value is not None), 0)
    minutes = max(2, math.ceil((len(series) - first) / _PER_MINUTE))
    return series[-minutes * _PER_MINUTE :]


def _bars(values: charts.Series, width: int, height: int, low: float, high: float) -> list[str]:
    """A single row stops short of its top, or it would run into the row above."""
    return charts.bars(values, width, height, low, high + (high - low) / 5 * (height == 1))


def _axis(top: str, bottom: str, height: int) -> list[str]:
    labels = [top, *[""] * (height - 2), bottom]
    return [f"{label:>{max(len(top), len(bottom))}} " for label in labels]
