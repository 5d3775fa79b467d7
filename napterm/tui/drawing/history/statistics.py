"""Statistics, trends, and what leaves a sleeper most refreshed."""

from collections.abc import Callable
from functools import partial

from napterm import charts
from napterm.history.refreshed import FEWEST_NAPS, Comparison
from napterm.history.statistics import TREND_NAPS, Statistics, Trend
from napterm.tui.drawing.boxes import Box, facts, in_columns, stacked
from napterm.tui.drawing.history.calendar import calendar
from napterm.tui.drawing.lines import Line, in_runs, spread, wrapped
from napterm.tui.drawing.shades import faded
from napterm.tui.drawing.table import Column, table
from napterm.wording import counted, minutes, plain

_FEWEST_FOR_SHARES = 10
_FEWEST_FOR_CHARTS = 3
_WORDS_BESIDE_BARS = 29
_WIDEST_BAR = 48
_WIDEST_STEP = 3
_ALARMS = {
    "timer": "after the full nap",
    "deep_sleep": "before deep sleep",
    "light_sleep": "in light sleep",
    "limit": "at the latest time",
}


def statistics_page(
    figures: Statistics, profile: str, width: int, *, shades: bool = False
) -> list[Line]:
    if not (figures.naps or figures.simulated_naps):
        return wrapped("No naps yet, so there are no statistics.", "muted", width)
    overall = Box("Overall", partial(_overall, figures), plain(profile))
    if not figures.calendar:
        return stacked([overall], width)
    days = Box("Sleep each day", partial(calendar, figures.calendar, shades=shades))
    boxes = [
        Box("Which length refreshes you?", partial(_comparison, figures.by_length)),
        Box("Which time of day?", partial(_comparison, figures.by_time_of_day)),
        overall,
        Box("Trends", partial(_trends, figures), "oldest to latest"),
    ]
    return stacked([days], width) + in_columns(boxes, width)


def _overall(figures: Statistics, width: int) -> list[Line]:
    taken, timers = figures.naps - figures.cancelled_naps, figures.plain_timers
    kinds = [f"{figures.naps_with_sleep:,} with sleep"] * (taken > timers)
    kinds += [f"{timers:,} with no sensor"] * bool(timers)
    rows = [("Naps", ", ".join([f"{taken:,}", *kinds]))]
    if figures.cancelled_naps:
        rows.append(("Cancelled", f"{figures.cancelled_naps:,} more"))
    if figures.median_slept_s is not None:
        total, usual = minutes(figures.total_slept_s), minutes(figures.median_slept_s)
        rows.append(("Slept", f"{total} in all, usually {usual}"))
    if figures.median_onset_s is not None:
        rows.append(("Asleep after", f"usually {minutes(figures.median_onset_s)}"))
    if figures.mean_detected_s is not None:
        rows.append(("Noticed after", f"{minutes(figures.mean_detected_s)} on average"))
    if figures.mean_sleeping_bpm is not None:
        rows.append(("Heart asleep", f"{figures.mean_sleeping_bpm:.0f} bpm on average"))
    if figures.mean_refreshed is not None:
        rows.append(("Refreshed", f"{figures.mean_refreshed:.1f} of 5 on average"))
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
        low, high = charts.bounds(values, least_span)
        rows = charts.bars(values, cells, 2, low - (high - low) / 6, high)
        lines.append(spread([(label, f"bold {style}")], means, width))
        lines += ([(row, faded(style, 0.35 * y))] for y, row in enumerate(rows))
    if not lines:
        return wrapped(f"Trends begin after {_FEWEST_FOR_CHARTS} naps with sleep.", "muted", width)
    if any(trend.latest_mean is not None for _, trend, *_ in trends):
        lines += wrapped(f"Each figure is an average of {TREND_NAPS} naps.", "muted", width)
    return lines


def _comparison(comparison: Comparison, width: int) -> list[Line]:
    room = min(_WIDEST_BAR, max(5, width - _WORDS_BESIDE_BARS))
    columns = [Column(""), Column("felt"), Column("of 5", right=True), Column("naps", right=True)]
    rows, bars = [], []
    for group in comparison.groups:
        best, enough = group.name == comparison.best, group.naps >= FEWEST_NAPS
        style = "bold success" if best else "foreground" if enough else "muted"
        cells = (group.name, " " * room, f"{group.mean_refreshed:.1f}", f"{group.naps:,}")
        rows.append([(cell, style) for cell in cells])
        colour = "success" if best else "primary" if enough else "muted"
        bars.append(_bar(round(group.mean_refreshed / 5 * room), room, colour))
    finding = wrapped(
        comparison.finding, "bold success" if comparison.best else "foreground", width
    )
    if not rows:
        return finding
    heading, *lines = table(columns, rows, width)
    # A table's cell has one style, so each bar takes the place of a blank one.
    barred = ([*line[:2], *bar, *line[3:]] for line, bar in zip(lines, bars, strict=True))
    return [*finding, [], heading, *barred]


def _bar(length: int, room: int, colour: str) -> Line:
    filled = [("━", faded(colour, 0.6 * (1 - (x + 1) / length))) for x in range(length)]
    return in_runs(filled + [("╌", "border")] * (room - length))
