"""Statistics and trends of one person's naps, which claim no more than their numbers allow."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from napterm.detection.learning import learning_statistics
from napterm.history.summary import slept_s
from napterm.model.naps import AlarmReason, NapRecord

FEWEST_NAPS = 5  # in a group, before it is compared with another
TREND_NAPS = 10
_SERIES_NAPS = 60
# Scores are whole numbers, so a few equal ones are no sign that they never vary.
_LEAST_SCORE_SD = 0.6

# Each group's name, and the value from which it begins.
_LENGTHS_MIN = {"under 15 min": 0, "15-24 min": 15, "25-44 min": 25, "45 min or more": 45}
_HOURS = {
    "05:00-12:00": 5,
    "12:00-15:00": 12,
    "15:00-18:00": 15,
    "18:00-22:00": 18,
    "22:00-05:00": 22,
}


@dataclass(frozen=True)
class Group:
    name: str
    naps: int
    mean_refreshed: float


@dataclass(frozen=True)
class Comparison:
    """`best` names a group only if its lead is unlikely to be chance."""

    groups: tuple[Group, ...]
    best: str | None
    finding: str


@dataclass(frozen=True)
class Trend:
    """`values` are the latest naps', oldest first. The means need ten naps each."""

    values: tuple[float, ...]
    latest_mean: float | None
    earlier_mean: float | None


@dataclass(frozen=True)
class Statistics:
    """The two shares are of the `rated` naps. A figure that no nap supports is None."""

    naps: int
    simulated_naps: int
    naps_with_sleep: int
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


def statistics_of(all_naps: Sequence[NapRecord]) -> Statistics:
    """Of finished naps, oldest first. Simulated ones are only counted."""
    naps = [nap for nap in all_naps if not nap.simulated]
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
        by_length=_compare(scored, _LENGTHS_MIN, lambda nap: nap.plan.nap_s / 60),
        by_time_of_day=_compare(scored, _HOURS, _hour),
    )


def _hour(nap: NapRecord) -> float:
    hour = (nap.started_at + nap.utc_offset_s) / 3600 % 24
    return hour + 24 if hour < min(_HOURS.values()) else hour


def _trend(values: Sequence[float]) -> Trend:
    windows = values[-TREND_NAPS:], values[-2 * TREND_NAPS : -TREND_NAPS]
    latest, earlier = (fmean(window) if len(window) == TREND_NAPS else None for window in windows)
    return Trend(tuple(values[-_SERIES_NAPS:]), latest, earlier)


def _compare(
    scored: Sequence[tuple[NapRecord, int]],
    starts: dict[str, int],
    measure: Callable[[NapRecord], float],
) -> Comparison:
    scores: dict[str, list[int]] = {name: [] for name in starts}
    for nap, score in scored:
        value = measure(nap)
        scores[next(name for name in reversed(starts) if value >= starts[name])].append(score)
    groups = tuple(Group(name, len(own), fmean(own)) for name, own in scores.items() if own)
    ranked = sorted((g for g in groups if g.naps >= FEWEST_NAPS), key=lambda g: -g.mean_refreshed)
    if len(ranked) < 2:
        finding = (
            f"Too few naps to say. Rate how refreshed you feel after {FEWEST_NAPS} naps "
            "in each of two groups."
        )
        return Comparison(groups, None, finding)
    first, second = ranked[:2]
    squares = sum((score - g.mean_refreshed) ** 2 for g in ranked for score in scores[g.name])
    freedom = sum(group.naps - 1 for group in ranked)
    sd = max(_LEAST_SCORE_SD, math.sqrt(squares / freedom))
    t = (first.mean_refreshed - second.mean_refreshed) / sd
    t /= math.sqrt(1 / first.naps + 1 / second.naps)
    if t < 1.96 + 2.8 / freedom:  # close to Student's two-sided 5% point
        finding = f"No clear best: the gap between {first.name} and {second.name} could be chance."
        return Comparison(groups, None, finding)
    finding = (
        f"Best so far: {first.name}. You felt {first.mean_refreshed:.1f} of 5 refreshed, "
        f"against {second.mean_refreshed:.1f} for the next best."
    )
    return Comparison(groups, first.name, finding)
