"""A report's charts over time. They share one axis, so that they line up under its story."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from napterm import charts
from napterm.history.report import Report
from napterm.model.estimate import Depth
from napterm.model.story import SPECTRUM_HZ, Story
from napterm.tui.drawing.lines import Line, in_runs, wrapped
from napterm.tui.drawing.shades import faded
from napterm.tui.drawing.timeline.axis import Axis, Mark, axis_lines
from napterm.tui.drawing.timeline.chart import label_width, lanes_of, tallest, timeline
from napterm.tui.drawing.timeline.lanes import picture

_HEIGHTS_FROM = {110: 27, 56: 17, 0: 14}  # the story's, by width, so that one screen holds it
_TICKS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 240, 720, 1440, 7200)
_TICK_ROOM = 14
_LEAST_SPAN_DB = 10.0
_DEPTHS = {
    Depth.AWAKE: ("awake", "warning"),
    Depth.DROWSY: ("drowsy", "foreground"),
    Depth.LIGHT: ("light", "success"),
    Depth.NEARING_DEEP: ("deeper", "primary"),
}
_BANDS = {
    "low_alpha": "alpha1",
    "high_alpha": "alpha2",
    "low_beta": "beta1",
    "high_beta": "beta2",
    "low_gamma": "gamma1",
    "mid_gamma": "gamma2",
}


def clock(report: Report, time_s: float, *, seconds: bool = False) -> str:
    """The time of day where that is known, or else hours and minutes from the start."""
    start_s = report.time_of_day_s
    hours, rest = divmod(max(0, int((start_s or 0.0) + time_s)), 3600)
    hour = str(hours) if start_s is None else f"{hours % 24:02}"
    return f"{hour}:{rest // 60:02}" + (f":{rest % 60:02}" if seconds else "")


def story_chart(report: Report, width: int, *, shades: bool) -> list[Line]:
    """With no signal to draw, the axis alone still says when things happened."""
    story, check_ins = report.story, report.nap.outcome.check_ins if report.nap else ()
    if not (names := lanes_of(story, check_ins)):
        return axis_lines(_axis(report, width), width, 2)
    ranges = {"heart": (story.heart_bpm, "bpm"), "breath": (story.breaths_per_min, "/min")}
    lanes = {name: _range(*ranges[name]) if name in ranges else "" for name in names}
    most = next(rows for least, rows in _HEIGHTS_FROM.items() if width >= least)
    height = min(tallest(names), most, 4 + 6 * len(names))
    axis = _axis(report, _inner(width))
    return timeline(story, check_ins, axis, lanes, (width, height), shades=shades)


def depth_chart(report: Report, width: int) -> list[Line]:
    depths, inner = report.timeline.depth, _inner(width)
    shown = [depths[((x + 1) * len(depths) - 1) // inner] for x in range(inner)]
    rows = [
        (label, in_runs(("━", style) if own is depth else (" ", "") for own in shown))
        for depth, (label, style) in _DEPTHS.items()
    ]
    return _over_axis(report, rows, width)


def brain_waves(report: Report, width: int, *, shades: bool) -> list[Line]:
    """The spectrogram, if there is one, and then each band's share."""
    inner, rows = _inner(width), []
    key = "Each band is drawn to its own scale."
    if spectrogram := report.spectra.spectrogram:
        steps = [row[:SPECTRUM_HZ] if row else () for row in spectrogram.power_db]
        ordered = sorted(value for row in steps for value in row)
        edges = [ordered[len(ordered) * percent // 100] for percent in (2, 96)]
        low, high = charts.bounds(edges, _LEAST_SPAN_DB)
        levels = (
            (min(15, max(0, round(15 * (db - low) / (high - low)))) for db in s) for s in steps
        )
        story = Story(spectrum=tuple("".join(f"{level:x}" for level in step) for step in levels))
        cells = picture("brain", story, inner, SPECTRUM_HZ // 2, shades=shades)
        for y, row in enumerate(cells):
            rows.append((f"{SPECTRUM_HZ - 2 * y:2} Hz" * (y % 2), in_runs(row)))
        rows.append(("", []))
        key = f"Power runs from {low:.0f} dB (faint) to {high:.0f} dB. {key}"
    for name, shares in report.timeline.bands.items():
        # Headroom keeps the rows apart.
        high = charts.bounds(charts.resample(shares, inner), at_least=0)[1] * 1.2
        chart = charts.bars(shares, inner, 1, 0, max(high, 0.01))[0]
        rows.append((_BANDS.get(name, name), [(chart, "eeg")]))
    return _over_axis(report, rows, width) + wrapped(key, "muted", width)


def quality_chart(report: Report, width: int) -> list[Line]:
    held = list(_postures_by_column(report, _inner(width)))
    bars = charts.bars([q for _, q in held], len(held), 4, 0, 1000)
    rows = [
        (label, [(bar, faded("motion", 0.2 * y))])
        for y, (label, bar) in enumerate(zip(("Q 1000", "", "", "     0"), bars, strict=True))
    ]
    names = ""
    for name, run in groupby(name for name, _ in held):
        room = len(list(run))
        word = f"├{name if len(name) < room else name[0]}".ljust(room, "─") if name else ""
        names += word.ljust(room)[:room]
    return _over_axis(report, [*rows, ("lying", [(names, "foreground")])], width)


def _inner(width: int) -> int:
    return max(1, width - label_width(width))


def _range(values: charts.Series, unit: str) -> str:
    low, high = (f"{edge:.0f}" for edge in charts.bounds(values, 0))
    return f"{low} {unit}" if low == high else f"{low}-{high} {unit}"


def _axis(report: Report, width: int) -> Axis:
    """Round times are added as far as they keep clear of the marks that tell the story."""
    nap, span_s = report.nap, max(1.0, report.duration_s)
    onset_s = next((o.onset_s for o in report.detectors if nap or o.onset_s is not None), None)
    events = [(0.0, "", "muted"), (span_s, "", "muted")]
    if nap:
        word = "end" if nap.outcome.alarm_s is None else "alarm"
        events = [(span_s, word, "warning"), (0.0, "start", "muted")]
    if onset_s is not None:
        events.insert(0, (onset_s, "asleep", "success"))
    if not nap:
        least_s = _TICK_ROOM * span_s / width
        every_s = 60 * next((m for m in _TICKS_MIN if m * 60 >= least_s), _TICKS_MIN[-1])
        ticks = range(int(-(report.time_of_day_s or 0) % every_s) + 1, int(span_s), every_s)
        events += [
            (tick, "", "muted")
            for tick in ticks
            if all(abs(tick - time_s) > least_s / 2 for time_s, *_ in events)
        ]
    marks = (Mark(time_s, word, clock(report, time_s), colour) for time_s, word, colour in events)
    return Axis(span_s, span_s, tuple(marks))


def _over_axis(report: Report, rows: Sequence[tuple[str, Line]], width: int) -> list[Line]:
    gutter, inner = label_width(width), _inner(width)
    lines: list[Line] = [[(label.ljust(gutter), "muted"), *row] for label, row in rows]
    return lines + axis_lines(_axis(report, inner), inner, 1, gutter)


def _postures_by_column(report: Report, width: int) -> Iterator[tuple[str, float | None]]:
    """Each column's posture, and its quality index."""
    for x in range(width):
        time_s = (x + 0.5) * report.duration_s / width
        held = ((s.posture, s.q) for s in report.postures if s.start_s <= time_s < s.end_s)
        yield next(held, ("", None))
