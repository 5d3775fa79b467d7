"""A report's charts. They share one time axis, with the onset and the alarm marked on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from napterm import charts
from napterm.history.report import Report
from napterm.model.estimate import Depth
from napterm.tui.drawing.lines import Line, gap, overlaid

GUTTER = 9
_TALL_FROM = 110
_TICKS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 240, 720, 1440, 7200)
_TICK_ROOM = 8
_FULL_MOTION_G = 0.05
_DEPTHS = {
    Depth.AWAKE: ("awake", "warning"),
    Depth.DROWSY: ("drowsy", "foreground"),
    Depth.LIGHT: ("light", "success"),
    Depth.NEARING_DEEP: ("deeper", "primary"),
}
_BANDS = {
    "low_alpha": "alpha lo",
    "high_alpha": "alpha hi",
    "low_beta": "beta lo",
    "high_beta": "beta hi",
    "low_gamma": "gamma lo",
    "mid_gamma": "gamma md",
}


@dataclass(frozen=True)
class Axis:
    """`width` is that of the charts, without the gutter that holds their labels."""

    report: Report
    width: int

    @property
    def span_s(self) -> float:
        return max(1.0, self.report.duration_s)

    def column(self, time_s: float) -> int:
        return min(self.width - 1, max(0, int(time_s / self.span_s * self.width)))

    def marks(self) -> dict[int, str]:
        first = self.report.detectors[0]
        times = {"asleep": first.onset_s, "alarm": first.alarm_s if self.report.nap else None}
        return {self.column(time_s): name for name, time_s in times.items() if time_s is not None}

    def row(self, label: str, chart: str, style: str, figure: str = "") -> Line:
        marks = "".join("┊" if x in self.marks() else " " for x in range(self.width))
        gutter = label + figure.rjust(GUTTER - 1 - len(label))
        return [(gutter, "muted"), gap(1), *overlaid(chart, style, marks, "muted")]


def clock(report: Report, time_s: float, *, seconds: bool = False) -> str:
    """The time of day where that is known, or else hours and minutes from the start."""
    start_s = report.time_of_day_s
    hours, rest = divmod(max(0, int((start_s or 0.0) + time_s)), 3600)
    hour = str(hours) if start_s is None else f"{hours % 24:02}"
    return f"{hour}:{rest // 60:02}" + (f":{rest % 60:02}" if seconds else "")


def timeline(report: Report, width: int) -> list[Line]:
    axis, series, tall = Axis(report, max(1, width - GUTTER)), report.timeline, width >= _TALL_FROM
    groups = [
        _heart(axis, series.heart_bpm, 6 if tall else 4),
        _bands(axis, series.bands),
        _sleep(axis, series.sleep_probability) + _depth(axis, series.depth),
        _motion(axis, series.motion_g, 2 if tall else 1) + _postures(axis),
    ]
    lines = _flags(axis)
    for index, group in enumerate(filter(None, groups)):
        lines += [axis.row("", " " * axis.width, ""), *group] if index else group
    return [*lines, *_ticks(axis)]


def quality_chart(report: Report, width: int) -> list[Line]:
    axis = Axis(report, max(1, width - GUTTER))
    values = [q for _, q in _postures_by_column(axis)]
    rows = charts.bars(values, axis.width, 4, 0, 1000)
    labels = [("Q", "1000"), ("", ""), ("", ""), ("", "0")]
    chart = [axis.row(a, row, "motion", b) for (a, b), row in zip(labels, rows, strict=True)]
    return [*chart, *_postures(axis), *_ticks(axis)]


def _flags(axis: Axis) -> list[Line]:
    """Each mark's name, beside an arrow. Names that would collide get a row each."""
    rows: list[str] = []
    for column, name in sorted(axis.marks().items()):
        after = column + len(name) + 2 <= axis.width
        flag = f"▼ {name}" if after else f"{name} ▼"
        start = GUTTER + (column if after else column + 1 - len(flag))
        if not rows or len(rows[-1]) >= start:
            rows.append("")
        rows[-1] = rows[-1].ljust(start) + flag
    return [[(row, "bold primary")] for row in rows]


def _heart(axis: Axis, bpm: charts.Series, height: int) -> list[Line]:
    if not bpm:
        return []
    low, high = charts.bounds(charts.resample(bpm, axis.width * 2), at_least=8)
    rows = charts.line(bpm, axis.width, height, low, high)
    labels = {0: ("heart", f"{high:.0f}"), height - 1: ("bpm", f"{low:.0f}")}
    gutters = (labels.get(y, ("", "")) for y in range(height))
    return [axis.row(a, row, "heart", b) for (a, b), row in zip(gutters, rows, strict=True)]


def _bands(axis: Axis, bands: dict[str, tuple[float | None, ...]]) -> list[Line]:
    lines = []
    for name, shares in bands.items():
        # Each band has its own scale, with headroom that keeps the rows apart.
        high = charts.bounds(charts.resample(shares, axis.width), at_least=0)[1] * 1.2
        chart = charts.bars(shares, axis.width, 1, 0, max(high, 0.01))[0]
        lines.append(axis.row(_BANDS.get(name, name), chart, "eeg"))
    return lines


def _sleep(axis: Axis, chances: charts.Series) -> list[Line]:
    rows = charts.bars(chances, axis.width, 1, 0, 1) if chances else []
    return [axis.row("sleep", row, "success") for row in rows]


def _depth(axis: Axis, depths: Sequence[Depth | None]) -> list[Line]:
    if not depths:
        return []
    shown = [depths[((x + 1) * len(depths) - 1) // axis.width] for x in range(axis.width)]
    return [
        axis.row(label, "".join("━" if own is depth else " " for own in shown), style)
        for depth, (label, style) in _DEPTHS.items()
    ]


def _motion(axis: Axis, motion_g: charts.Series, height: int) -> list[Line]:
    if not motion_g:
        return []
    peaks = charts.resample(motion_g, axis.width, max)
    rows = charts.bars(
        peaks, axis.width, height, 0, max(_FULL_MOTION_G, charts.bounds(peaks, 0)[1])
    )
    return [axis.row("motion" * (y == height - 1), row, "motion") for y, row in enumerate(rows)]


def _postures(axis: Axis) -> list[Line]:
    if not axis.report.postures:
        return []
    chart = ""
    for name, run in groupby(name for name, _ in _postures_by_column(axis)):
        room = len(list(run))
        if name:
            chart += f"├{name if len(name) < room else name[0]}".ljust(room, "─")[:room]
        else:
            chart += " " * room
    return [axis.row("posture", chart, "foreground")]


def _postures_by_column(axis: Axis) -> Iterator[tuple[str, float | None]]:
    """Each column's posture, and its quality index."""
    for x in range(axis.width):
        time_s = (x + 0.5) * axis.span_s / axis.width
        held = ((s.posture, s.q) for s in axis.report.postures if s.start_s <= time_s < s.end_s)
        yield next(held, ("", None))


def _ticks(axis: Axis) -> list[Line]:
    least_s = _TICK_ROOM * axis.span_s / axis.width
    every_s = 60 * next((m for m in _TICKS_MIN if m * 60 >= least_s), _TICKS_MIN[-1])
    time_s = -(axis.report.time_of_day_s or 0.0) % every_s
    rule, labels = ["─"] * axis.width, ""
    while time_s <= axis.span_s:
        column, label = axis.column(time_s), clock(axis.report, time_s + 0.5)
        rule[column] = "┬"
        start = min(GUTTER + column - len(label) // 2, GUTTER + axis.width - len(label))
        if start > len(labels):
            labels = labels.ljust(start) + label
        time_s += every_s
    return [[gap(GUTTER), ("".join(rule), "border")], [(labels, "muted")]]
