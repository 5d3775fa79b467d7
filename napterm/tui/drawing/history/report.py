"""The report of a nap or of a recording."""

from functools import partial
from itertools import pairwise

from napterm import charts
from napterm.history.report import Opinion, Report
from napterm.history.summary import reason_word
from napterm.tui.drawing.boxes import Box, beside, facts, in_columns, stacked
from napterm.tui.drawing.history.naps import headline, nap_facts, nap_title
from napterm.tui.drawing.history.report_charts import (
    brain_waves,
    clock,
    depth_chart,
    quality_chart,
    story_chart,
)
from napterm.tui.drawing.history.rhythms import body, heart_spectra
from napterm.tui.drawing.lines import Line, Span, gap, overlaid, wrapped
from napterm.tui.drawing.table import Column, table
from napterm.wording import counted, duration, minutes, plain

_PLOT_WIDTH, _PLOT_HEIGHT, _PLOT_GUTTER = 20, 10, 5
_MEASURES_WIDTH = 26
_BAND_NOTES = {"fft": "from the raw EEG", "device": "as recorded"}
_SPECTRA = {
    "spectrogram": "spectrogram",
    "spectral_hrv": "heart spectrum",
    "breathing": "breathing rate",
}
_LORENZ_NOTES = {"beats": "each beat against the next", "pulse": "from bpm, not real beats"}


def report_page(report: Report, width: int, *, shades: bool = False) -> list[Line]:
    """The story and plain words come first, and the technical values after them."""
    nap, series, spectra = report.nap, report.timeline, report.spectra
    story = Box(
        nap_title(nap) if nap else "Recording",
        partial(_story, report, shades),
        plain(nap.sleeper.profile.name) if nap else "",
    )
    over_time = []
    if series.depth:
        over_time.append(Box("How deep", partial(depth_chart, report), "judged live, so it lags"))
    if series.bands_from:
        waves = partial(brain_waves, report, shades=shades)
        over_time.append(Box("Brain waves", waves, _BAND_NOTES[series.bands_from]))
    details = []
    if spectra.spectral_hrv:
        details.append(Box("Heart spectrum", partial(heart_spectra, report), "spectral HRV"))
    if origin := report.lorenz_from:
        details.append(Box("Lorenz plot", partial(_lorenz, report), _LORENZ_NOTES[origin]))
    if len(report.detectors) > 1:
        details.append(Box("What each detector says", partial(_detectors, report)))
    postures = [Box("Posture", partial(_postures, report), "higher Q is calmer")]
    notes = [
        *(f"No {_SPECTRA[key]}: {why}." for key, why in spectra.left_out.items()),
        *report.notes,
    ]
    return [
        *stacked([story, Box("In brief", partial(_brief, report)), *over_time], width),
        *in_columns(details, width),
        *stacked(postures if report.postures else [], width),
        *(line for note in notes for line in wrapped(note, "muted", width - 1, " · ")),
    ]


def _story(report: Report, shades: bool, width: int) -> list[Line]:
    words = headline(report.nap, width) if report.nap else []
    chart = story_chart(report, width, shades=shades)
    return [*words, [], *chart] if words else chart


def _brief(report: Report, width: int) -> list[Line]:
    words, nap = body(report, width), report.nap
    rows = (
        nap_facts(nap, width, heart=not report.timeline.heart_bpm)
        if nap
        else _file_facts(report, width)
    )
    return [*words, [], *rows] if words else rows


def _file_facts(report: Report, width: int) -> list[Line]:
    rows = [
        *(("File", file) for file in report.files),
        ("Length", minutes(report.duration_s)),
        ("Times", "hours:minutes from its start")
        if report.time_of_day_s is None
        else ("Began", clock(report, 0)),
    ]
    return facts(rows, width)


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
