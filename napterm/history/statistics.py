"""Statistics and trends of one person's naps, which claim no more than their numbers allow."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean, median

from napterm.detection.learning import learning_statistics
from napterm.history.refreshed import Comparison, by_length, by_time_of_day
from napterm.history.summary import slept_s
from napterm.model.naps import AlarmReason, Ending, NapRecord
from napterm.model.numbers import DAY_S

TREND_NAPS = 10
_SERIES_NAPS = 60
_CALENDAR_DAYS = 53 * 7
_DAY_ZERO = date(1970, 1, 1)


@dataclass(frozen=True)
class Day:
    """A day on which naps began, by the clock where they were taken. `date` is as in ISO 8601."""

    date: str
    naps: int
    slept_s: float


@dataclass(frozen=True)
class Trend:
    """`values` are the latest naps', oldest first. The means need ten naps each."""

    values: tuple[float, ...]
    latest_mean: float | None
    earlier_mean: float | None


@dataclass(frozen=True)
class Statistics:
    """The two shares are of the `rated` naps. A figure that no nap supports is None.

    `naps` includes the `cancelled_naps`, which had no sleep. `plain_timers` and `calendar` do not.
    """

    naps: int
    simulated_naps: int
    naps_with_sleep: int
    plain_timers: int
    cancelled_naps: int
    total_slept_s: float
    median_slept_s: float | None
    median_onset_s: float | None
    mean_detected_s: float | None
    mean_sleeping_bpm: float | None
    mean_refreshed: float | None
    rated: int
    accurate_share: float | None
    too_early_share: float | None
    alarm_reasons: dict[str, int]
    onset_s_trend: Trend
    sleeping_bpm_trend: Trend
    refreshed_trend: Trend
    by_length: Comparison
    by_time_of_day: Comparison
    calendar: tuple[Day, ...]


def statistics_of(all_naps: Sequence[NapRecord]) -> Statistics:
    """Of finished naps, oldest first. Simulated ones are only counted."""
    naps = [nap for nap in all_naps if not nap.simulated]
    taken = [n for n in naps if n.outcome.ending is not Ending.CANCELLED or _has_sleep(n)]
    detection = learning_statistics(naps)
    slept = [s for nap in naps if (s := slept_s(nap)) is not None]
    onsets = [s for nap in naps if (s := nap.outcome.onset_s) is not None]
    pulses = [bpm for nap in naps if (bpm := nap.vitals.sleeping_bpm) is not None]
    scored = [(nap, nap.rating.refreshed) for nap in naps if nap.rating and nap.rating.refreshed]
    scores = [float(score) for _, score in scored]
    reasons = Counter(nap.outcome.alarm_reason for nap in naps)
    return Statistics(
        naps=len(naps),
        simulated_naps=len(all_naps) - len(naps),
        naps_with_sleep=len(onsets),
        plain_timers=sum(nap.plain_timer for nap in taken),
        cancelled_naps=len(naps) - len(taken),
        total_slept_s=math.fsum(slept),
        median_slept_s=median(slept) if slept else None,
        median_onset_s=median(onsets) if onsets else None,
        mean_detected_s=detection.mean_detection_s,
        mean_sleeping_bpm=detection.mean_sleeping_bpm,
        mean_refreshed=fmean(scores) if scores else None,
        rated=detection.rated,
        accurate_share=detection.accurate_share,
        too_early_share=detection.false_positive_share,
        alarm_reasons={str(reason): reasons[reason] for reason in AlarmReason},
        onset_s_trend=_trend(onsets),
        sleeping_bpm_trend=_trend(pulses),
        refreshed_trend=_trend(scores),
        by_length=by_length(scored),
        by_time_of_day=by_time_of_day(scored),
        calendar=_calendar(taken),
    )


def _has_sleep(nap: NapRecord) -> bool:
    return slept_s(nap) is not None


def _calendar(naps: Sequence[NapRecord]) -> tuple[Day, ...]:
    """The days with naps, in the year up to the latest."""
    days: dict[int, list[NapRecord]] = {}
    for nap in naps:
        days.setdefault(int((nap.started_at + nap.utc_offset_s) // DAY_S), []).append(nap)
    before = max(days, default=0) - _CALENDAR_DAYS
    return tuple(
        Day(
            (_DAY_ZERO + timedelta(day)).isoformat(),
            len(days[day]),
            math.fsum(slept_s(nap) or 0.0 for nap in days[day]),
        )
        for day in sorted(days)
        if day > before
    )


def _trend(values: Sequence[float]) -> Trend:
    windows = values[-TREND_NAPS:], values[-2 * TREND_NAPS : -TREND_NAPS]
    latest, earlier = (fmean(window) if len(window) == TREND_NAPS else None for window in windows)
    return Trend(tuple(values[-_SERIES_NAPS:]), latest, earlier)
