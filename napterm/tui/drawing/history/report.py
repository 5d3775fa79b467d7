"""The report of a nap or of a recording."""

from functools import partial
from itertools import pairwise

from napterm import charts
from napterm.history.report import Opinion, Report
from napterm.history.summary import reason_word
from napterm.tui.drawing.boxes import Box, beside, facts, in_columns, stacked
from napterm.tui.drawing.history.naps import nap_title, story
from napterm.tui.drawing.history.report_charts import clock, quality_chart, timeline
from napterm.tui.drawing.lines import Line, Span, gap, overlaid, wrapped
from napterm.tui.drawing.table import Column, table
from napterm.wording import counted, duration, minutes, plain

_PLOT_WIDTH, _PLOT_HEIGHT, _PLOT_GUTTER = 20, 10, 5
_MEASURES_WIDTH = 26
_BAND_NOTES = {"fft": "EEG bands from the raw signal", "device": "EEG bands as recorded"}
_LORENZ_NOTES = {"beats": "each beat against the next", "pulse": "from bpm, not real beats"}


def report_page(report: Report, width: int) -> list[Line]:
    series = report.timeline
    top = [_summary(report)]
    if series.heart_bpm or series.bands or series.motion_g or series.depth:
        note = _BAND_NOTES.get(series.bands_from or "", "")
        top.append(Box("Timeline", partial(timeline, report), note))
    details = []
    if len(report.detectors) > 1:
        details.append(Box("What each detector says", partial(_detectors, report)))
    if report.lorenz_from:
        details.append(
            Box("Lorenz plot", partial(_lorenz, report), _LORENZ_NOTES[report.lorenz_from])
        )
    rest = []
    if report.postures:
        rest.append(Box("Posture", partial(_postures, report), "higher Q is calmer"))
    notes = [line for note in report.notes for line in wrapped(note, "muted", width - 1, " · ")]
    return [*stacked(top, width), *in_columns(details, width), *stacked(rest, width), *notes]


def _summary(report: Report) -> Box:
    if nap := report.nap:
        return Box(nap_title(nap), partial(story, nap), plain(nap.sleeper.profile.name))
    rows = [
        *(("File", file) for file in report.files),
        ("Length", minutes(report.duration_s)),
        ("Times", "hours:minutes from its start")
        if report.time_of_day_s is None
        else ("Began", clock(report, 0)),
    ]
    return Box("Recording", partial(facts, rows))


def _detectors(report: Report, width: int) -> list[Line]:
    columns = [Column(""), Column("asleep"), Column("noticed", 2), Column("alarm")]
    rows = [_opinion(report, opinion) for opinion in report.detectors]
    lines = table(columns, rows, width)
    remarks = [opinion.problem for opinion in report.detectors if opinion.problem]
    if any(opinion.due_s is not None for opinion in report.detectors):
        remarks.insert(0, "A ~ marks an alarm still to come when the samples end.")
    if report.nap:
        remarks.insert(0, "A * marks the one in charge.")
    return [*lines, [], *(line for r in remarks for line in wrapped(r, "muted", width, "· "))]


def _opinion(report: Report, opinion: Opinion) -> list[Span]:
    def at(time_s: float | None) -> str:
        return "-" if time_s is None else clock(report, time_s)

    alarm = "-" if opinion.due_s is None else f"~{at(opinion.due_s)}"
    if opinion.alarm_reason:
        why = reason_word(opinion.alarm_reason, guessed=opinion.guessed)
        alarm = f"{at(opinion.alarm_s)} {why}"
    in_charge = report.nap is not None and opinion is report.detectors[0]
    found = opinion.onset_s is not None
    cells = (
        opinion.detector + "*" * in_charge,
        at(opinion.onset_s) if found else "no",
        at(opinion.detected_s),
        alarm,
    )
    return [(cell, "bold primary" if in_charge else "foreground") for cell in cells]


def _lorenz(report: Report, width: int) -> list[Line]:
    clouds = report.lorenz
    span = charts.bounds([ms for c in clouds for point in c.points_ms for ms in point], 100)
    plots = [charts.scatter(c.points_ms, _PLOT_WIDTH, _PLOT_HEIGHT, span, span) for c in clouds]
    styles = ["muted" if cloud.part == "awake" else "heart" for cloud in clouds]
    low, high = (f"{ms:.0f}" for ms in span)
    labels = {0: high, 1: "ms", _PLOT_HEIGHT - 1: low}
    plot: list[Line] = [
        [
            (labels.get(y, "").rjust(_PLOT_GUTTER - 1), "muted"),
            ("│", "border"),
            *overlaid(front, styles[-1], back, styles[0]),
        ]
        for y, (front, back) in enumerate(zip(plots[-1], plots[0], strict=True))
    ]
    plot.append([gap(_PLOT_GUTTER - 1), ("╰" + "─" * _PLOT_WIDTH, "border")])
    plot.append([gap(_PLOT_GUTTER), (low + high.rjust(_PLOT_WIDTH - len(low)), "muted")])
    names = {
        "centre_ms": "centre ms",
        "sigma_x_ms": "along ms",
        "sigma_minus_x_ms": "across ms",
        "area_ms2": "area ms²",
    }
    rows = [[("", ""), *((c.part, f"bold {s}") for c, s in zip(clouds, styles, strict=True))]]
    for field, name in names.items():
        values = (f"{getattr(cloud.measures, field):.0f}" for cloud in clouds)
        rows.append([(name, "muted"), *((value, "foreground") for value in values)])
    measures = table([Column(""), *(Column("", right=True) for _ in clouds)], rows, width)
    plot_width = _PLOT_GUTTER + _PLOT_WIDTH + 2
    if width < plot_width + _MEASURES_WIDTH:
        return plot + measures
    return beside(plot, plot_width, measures)


def _postures(report: Report, width: int) -> list[Line]:
    stretches = report.postures
    turns = sum(before.posture != after.posture for before, after in pairwise(stretches))
    start, end = (clock(report, s) for s in (stretches[0].start_s, stretches[-1].end_s))
    length = minutes(stretches[-1].end_s - stretches[0].start_s)
    headline = f"From {start} to {end} ({length}), with {counted(turns, 'turn')}."
    columns = [
        Column("from", right=True),
        Column("to", 1, right=True),
        Column("lasted", right=True),
        Column("posture"),
        Column("Q", right=True),
    ]
    rows = [
        [
            (clock(report, stretch.start_s, seconds=True), "foreground"),
            (clock(report, stretch.end_s, seconds=True), "foreground"),
            (duration(stretch.end_s - stretch.start_s), "foreground"),
            (plain(stretch.posture), "foreground"),
            (f"{stretch.q:.0f}", "motion"),
        ]
        for stretch in stretches
    ]
    return [
        *wrapped(headline, "foreground", width),
        [],
        *quality_chart(report, width),
        [],
        *table(columns, rows, width),
    ]
