"""Which naps teach, and what a rating says."""

from collections.abc import Sequence
from statistics import median_low

from napterm.model.naps import Ending, NapRecord, Verdict
from napterm.model.numbers import DAY_S

FEWEST_DAYS = 3
ACCURATE_WITHIN_S = 120.0
_FALSE_START_S = 300.0


def teaches(nap: NapRecord) -> bool:
    """Not if it was simulated, is still under way, or was cancelled before anything happened."""
    outcome = nap.outcome
    if nap.simulated or (outcome.ending is None and outcome.alarm_s is None):
        return False
    if outcome.ending is Ending.CANCELLED and outcome.detected_s is None:
        return (outcome.ended_s or 0) >= _FALSE_START_S
    return True


def verdict_of(nap: NapRecord) -> Verdict | None:
    """The user's verdict, or else the one that their stated onset implies, on a detection."""
    if nap.rating is None or nap.plain_timer:
        return None
    if nap.rating.verdict or nap.rating.onset_s is None:
        return nap.rating.verdict
    if nap.outcome.onset_s is None:
        return Verdict.MISSED
    early_s = nap.rating.onset_s - nap.outcome.onset_s
    if abs(early_s) <= ACCURATE_WITHIN_S:
        return Verdict.ACCURATE
    return Verdict.TOO_EARLY if early_s > 0 else Verdict.MISSED


def local_day(nap: NapRecord) -> int:
    return int((nap.started_at + nap.utc_offset_s) // DAY_S)


def usual_range(days: Sequence[float], tolerance: float) -> tuple[float, float]:
    """The values within a share of the median day's. A day outside them was abnormal."""
    middle = median_low(days)
    return middle / (1 + tolerance), middle * (1 + tolerance)
