"""Heart and breath, awake against asleep: in plain words, and as a spectrum."""

import math
from statistics import fmean

from napterm import charts
from napterm.history.report import Report
from napterm.tui.drawing.boxes import beside
from napterm.tui.drawing.lines import Line, Span, overlaid, wrapped
from napterm.tui.drawing.table import Column, table

_PLOT_HEIGHT, _WIDEST_PLOT, _FIGURES_WIDTH = 9, 44, 26
_LF_SHARE = (0.15 - 0.04) / (0.4 - 0.04)  # of the plot's width


def body(report: Report, width: int) -> list[Line]:
    breathing = report.spectra.breathing
    measures = [
        ("heart", "beats", "heart", _pulses(report)),
        ("breathing", "breaths", "eeg", breathing.median_per_min if breathing else {}),
    ]
    lines: list[Line] = []
    for name, unit, colour, values in measures:
        if values:
            words = _change(name, unit, {part: round(value) for part, value in values.items()})
            first, *rest = wrapped(words, "foreground", width, "  ")
            lines += [[("●", colour), (first[0][0][1:], "foreground")], *rest]
    if why := report.spectra.left_out.get("breathing"):
        lines += wrapped(f"Your breathing is not known: {why}.", "muted", width, "○ ")
    return lines


def heart_spectra(report: Report, width: int) -> list[Line]:
    spectra = report.spectra.spectral_hrv
    styles = ["muted" if spectrum.part == "awake" else "heart" for spectrum in spectra]
    side_by_side = width >= _FIGURES_WIDTH + 24
    room = min(_WIDEST_PLOT, width - (_FIGURES_WIDTH + 2) * side_by_side)
    curves = [charts.smoothed([math.log10(p + 1) for p in s.ms2_per_hz]) for s in spectra]
    span = charts.bounds([value for curve in curves for value in curve])
    back, front = (charts.line(curves[i], room, _PLOT_HEIGHT, *span) for i in (0, -1))
    plot = [overlaid(a, styles[-1], b, styles[0]) for a, b in zip(front, back, strict=True)]
    split = round(room * _LF_SHARE)
    rule = "├" + "LF".center(split - 1, "─") + "┼" + "HF".center(room - split - 2, "─") + "┤"
    ticks = ".04".ljust(split - 1) + ".15" + ".4 Hz".rjust(room - split - 2)
    plot += [[(rule, "muted")], [(ticks, "muted")]]
    rows: list[list[Span]] = [
        [("", ""), *((s.part, f"bold {style}") for s, style in zip(spectra, styles, strict=True))],
        [("LF ms²", "muted"), *((f"{s.lf_ms2:.0f}", "foreground") for s in spectra)],
        [("HF ms²", "muted"), *((f"{s.hf_ms2:.0f}", "foreground") for s in spectra)],
        [("LF/HF", "muted"), *((f"{s.lf_hf:.2f}", "foreground") for s in spectra)],
    ]
    figures = table([Column(""), *(Column("", right=True) for _ in spectra)], rows, width)
    key = "LF is the pulse's slow swings. HF is its quick ones, which mostly follow the breath."
    figures += [[], *wrapped(key, "muted", width - (room + 2) * side_by_side)]
    return beside(plot, room + 2, figures) if side_by_side else plot + figures


def _pulses(report: Report) -> dict[str, float]:
    """A nap's own figures where it has both, so that the report gives no second opinion."""
    if report.nap and (vitals := report.nap.vitals).awake_bpm and vitals.sleeping_bpm:
        return {"awake": vitals.awake_bpm, "asleep": vitals.sleeping_bpm}
    known = [bpm for bpm in report.timeline.heart_bpm if bpm is not None]
    return {"all": fmean(known)} if known else {}


def _change(name: str, unit: str, values: dict[str, int]) -> str:
    if len(values) == 1:
        ((part, value),) = values.items()
        when = "" if part == "all" else f" while {part}"
        return f"Your {name} ran at about {value} {unit} a minute{when}."
    awake, asleep = values["awake"], values["asleep"]
    if abs(awake - asleep) <= 1:
        return f"Your {name} stayed at about {asleep} {unit} a minute, awake and asleep."
    verb = "slowed" if asleep < awake else "quickened"
    return f"Your {name} {verb} from {awake} {unit} a minute awake to {asleep} asleep."
