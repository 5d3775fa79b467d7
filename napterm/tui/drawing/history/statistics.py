"""Statistics, trends, and what leaves a sleeper most refreshed."""

from collections.abc import Callable
from functools import partial

from napterm import charts
from napterm.history.statistics import FEWEST_NAPS, TREND_NAPS, Comparison, Statistics, Trend
from napterm.tui.drawing.boxes import Box, facts, in_columns
from napterm.tui.drawing.lines import Line, spread, wrapped
from napterm.tui.drawing.table import Column, table
from napterm.wording import counted, minutes, plain

_FEWEST_FOR_SHARES = 10
_FEWEST_FOR_CHARTS = 3
_WORDS_BESIDE_BARS = 26
_WIDEST_BAR = 30
_WIDEST_STEP = 3
_ALARMS = {
    "timer": "after the full nap",
    "deep_sleep": "before deep sleep",
    "light_sleep": "in light sleep",
    "limit": "at the limit",
}


def statistics_page(figures: Statistics, profile: str, width: int) -> list[Line]:
    if not (figures.naps or figures.simulated_naps):
        return wrapped("No naps yet, so there are no statistics.", "muted", width)
    boxes = [Box("Overall", partial(_overall, figures), plain(profile))]
    if figures.naps:
        boxes += (
            Box("Trends", partial(_trends, figures), "oldest to latest"),
            Box("Refreshed, by nap length", partial(_comparison, figures.by_length)),
            Box("Refreshed, by start time", partial(_comparison, figures.by_time_of_day)),
        )
    return in_columns(boxes, width)


def _overall(figures: Statistics, width: int) -> list[Line]:
    rows = [("Naps", f"{figures.naps:,}, {figures.naps_with_sleep:,} with sleep")]
    if figures.median_slept_s is not None:
        total, usual = minutes(figures.total_slept_s), minutes(figures.median_slept_s)
        rows.append(("Slept", f"{total} in all, median {usual}"))
    if figures.median_onset_s is not None:
        rows.append(("Asleep after", f"{minutes(figures.median_onset_s)} (median)"))
    if figures.mean_detected_s is not None:
        rows.append(("Noticed after", f"{minutes(figures.mean_detected_s)} (mean)"))
    if figures.mean_sleeping_bpm is not None:
        rows.append(("Heart asleep", f"{figures.mean_sleeping_bpm:.0f} bpm (mean)"))
    if figures.mean_refreshed is not None:
        rows.append(("Refreshed", f"{figures.mean_refreshed:.1f} of 5 (mean)"))
    reasons = [f"{n:,} {_ALARMS[why]}" for why, n in figures.alarm_reasons.items() if n]
    if reasons:
        rows.append(("Alarms", ", ".join(reasons)))
    shares = {"Accurate": figures.accurate_share, "Too early": figures.too_early_share}
    for label, share in shares.items():
        if share is not None:
            percent = f" ({share:.0%})" * (figures.rated >= _FEWEST_FOR_SHARES)
            rows.append(
                (label, f"{share * figures.rated:,.0f} of {figures.rated:,} rated{percent}")
            )
    if figures.simulated_naps:
        rows.append(("Left out", counted(figures.simulated_naps, "simulated nap")))
    return facts(rows, width)


def _trends(figures: Statistics, width: int) -> list[Line]:
    trends: list[tuple[str, Trend, str, float, Callable[[float], str]]] = [
        ("Asleep after", figures.onset_s_trend, "primary", 300, minutes),
        ("Heart asleep", figures.sleeping_bpm_trend, "heart", 8, "{:.0f} bpm".format),
        ("Refreshed", figures.refreshed_trend, "success", 4, "{:.1f}".format),
    ]
    lines: list[Line] = []
    for label, trend, style, least_span, words in trends:
        if len(values := trend.values[-width:]) < _FEWEST_FOR_CHARTS:
            continue
        means: Line = []
        if trend.latest_mean is not None:
            earlier = "" if trend.earlier_mean is None else f"{words(trend.earlier_mean)} → "
            means = [(earlier, "muted"), (words(trend.latest_mean), "bold foreground")]
        cells = len(values) * min(_WIDEST_STEP, width // len(values))
        rows = charts.bars(values, cells, 2, *charts.bounds(values, least_span))
        lines += [spread([(label, "muted")], means, width), *([(row, style)] for row in rows)]
    if not lines:
        return wrapped(f"Trends begin after {_FEWEST_FOR_CHARTS} naps with sleep.", "muted", width)
    if any(trend.latest_mean is not None for _, trend, *_ in trends):
        lines += wrapped(f"Each figure is a mean of {TREND_NAPS} naps.", "muted", width)
    return lines


def _comparison(comparison: Comparison, width: int) -> list[Line]:
    room = min(_WIDEST_BAR, max(5, width - _WORDS_BESIDE_BARS))
    rows = []
    for group in comparison.groups:
        style = "foreground" if group.naps >= FEWEST_NAPS else "muted"
        if group.name == comparison.best:
            style = "bold success"
        bar = ("━" * round(group.mean_refreshed / 5 * room)).ljust(room)
        cells = (group.name, bar, f"{group.mean_refreshed:.1f}", f"{group.naps:,}")
        rows.append([(cell, style) for cell in cells])
    columns = [Column(""), Column("", 1), Column("of 5", right=True), Column("naps", right=True)]
    finding = wrapped(comparison.finding, "success" if comparison.best else "muted", width)
    return [*table(columns, rows, width), *finding] if rows else finding
