"""The last 7 days' resting heart rate and SDNN, from imported values and from naps."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean

from napterm.detection.learning.lessons import FEWEST_DAYS, usual_range
from napterm.model.naps import NapRecord
from napterm.model.numbers import DAY_S
from napterm.model.sleeper import Baseline

_BPM_TOLERANCE = 0.15
_SDNN_TOLERANCE = 0.75


def week_resting_bpm(
    naps: Sequence[NapRecord], baselines: Sequence[Baseline], now_at: float
) -> float | None:
    values = [(b.at, b.resting_bpm) for b in baselines]
    values += [(nap.started_at, nap.vitals.awake_bpm) for nap in naps]
    return _week_mean(values, now_at, _BPM_TOLERANCE)


def week_sdnn_ms(
    naps: Sequence[NapRecord], baselines: Sequence[Baseline], now_at: float
) -> float | None:
    values = [(b.at, b.sdnn_ms) for b in baselines]
    values += [(nap.started_at, nap.vitals.awake_sdnn_ms) for nap in naps]
    return _week_mean(values, now_at, _SDNN_TOLERANCE)


def _week_mean(
    values: Iterable[tuple[float, float | None]], now_at: float, tolerance: float
) -> float | None:
    """Each day counts once. Given three days to compare, an abnormal one is left out."""
    by_day: defaultdict[float, list[float]] = defaultdict(list)
    for at, value in values:
        # Today's imported value may be stamped later than now.
        if value is not None and value > 0 and -DAY_S < now_at - at <= 7 * DAY_S:
            by_day[at // DAY_S].append(value)
    days = [fmean(day) for day in by_day.values()]
    if len(days) >= FEWEST_DAYS:
        low, high = usual_range(days, tolerance)
        days = [day for day in days if low <= day <= high]
    return fmean(days) if days else None
