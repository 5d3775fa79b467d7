"""Which nap length, and which time of day, leave a person most refreshed.

People look at their statistics after every nap, and a test with a fixed level would sooner or
later pass by luck. So a lead is judged by a t-test's Bayes factor, which may be looked at any
number of times.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from napterm.model.naps import NapRecord
from napterm.wording import counted

Scored = Sequence[tuple[NapRecord, int]]

FEWEST_NAPS = 5  # in a group, before it is compared with another
_LEAST_ODDS = 20
_MOST_FORESEEN = 200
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
    """`best` names a group only if its lead is unlikely to be chance.

    `naps_needed` is how many more rated naps it would take, or None if the groups are too alike.
    """

    groups: tuple[Group, ...]
    best: str | None
    finding: str
    naps_needed: int | None


def by_length(scored: Scored) -> Comparison:
    return _compare(_grouped(scored, _LENGTHS_MIN, lambda nap: nap.plan.nap_s / 60), "of", "length")


def by_time_of_day(scored: Scored) -> Comparison:
    return _compare(_grouped(scored, _HOURS, _hour), "at", "time of day")


def _hour(nap: NapRecord) -> float:
    hour = (nap.started_at + nap.utc_offset_s) / 3600 % 24
    return hour + 24 if hour < min(_HOURS.values()) else hour


def _grouped(
    scored: Scored, starts: dict[str, int], measure: Callable[[NapRecord], float]
) -> dict[str, list[int]]:
    scores: dict[str, list[int]] = {name: [] for name in starts}
    for nap, score in scored:
        value = measure(nap)
        scores[next(name for name in reversed(starts) if value >= starts[name])].append(score)
    return scores


def _compare(scores: dict[str, list[int]], at: str, kind: str) -> Comparison:
    groups = tuple(Group(name, len(own), fmean(own)) for name, own in scores.items() if own)
    ranked = sorted((g for g in groups if g.naps >= FEWEST_NAPS), key=lambda g: -g.mean_refreshed)
    if len(ranked) < 2:
        return _too_few(groups, at, kind)
    first, second = ranked[:2]
    squares = sum((score - g.mean_refreshed) ** 2 for g in ranked for score in scores[g.name])
    naps = sum(group.naps for group in ranked)
    sd = max(_LEAST_SCORE_SD, math.sqrt(squares / (naps - len(ranked))))

    def leads_after(more: int) -> bool:
        """If that many more naps were shared among the groups, and felt like those so far."""
        each = more / len(ranked)
        return all(
            _log_odds(
                (first.mean_refreshed - other.mean_refreshed) / sd,
                1 / (1 / (first.naps + each) + 1 / (other.naps + each)),
                naps + more - len(ranked),
            )
            >= math.log(_LEAST_ODDS)
            for other in ranked[1:]
        )

    needed = next(filter(leads_after, range(_MOST_FORESEEN + 1)), None)
    if needed == 0:
        finding = (
            f"Best so far: {first.name}. You felt {first.mean_refreshed:.1f} of 5 refreshed, "
            f"against {second.mean_refreshed:.1f} for the next best."
        )
    elif needed is None:
        finding = f"No clear best: {first.name} and {second.name} are too close to call."
    else:
        finding = (
            f"No clear best yet: the lead of {first.name} could be chance. If it is real, "
            f"about {counted(needed, 'more rated nap')} should show it."
        )
    return Comparison(groups, first.name if needed == 0 else None, finding, needed)


def _log_odds(effect: float, size: float, freedom: int) -> float:
    """For a real gap against none, where real gaps are normal and about one deviation wide."""
    ratio = effect**2 * size / freedom
    fit = math.log1p(ratio) - math.log1p(ratio / (1 + size))
    return ((freedom + 1) * fit - math.log1p(size)) / 2


def _too_few(groups: tuple[Group, ...], at: str, kind: str) -> Comparison:
    largest = sorted(groups, key=lambda group: -group.naps)[:2]
    lacking = {group.name: max(0, FEWEST_NAPS - group.naps) for group in largest}
    unnamed = [f"one {kind}", "another"] if not groups else [f"another {kind}"]
    lacking |= dict.fromkeys(unnamed[: 2 - len(largest)], FEWEST_NAPS)
    needed = sum(lacking.values())
    which = " and ".join(f"{count} {at} {name}" for name, count in lacking.items() if count)
    finding = (
        f"Too few naps to say. Rate how you feel after at least {counted(needed, 'more nap')}: "
        f"{which}."
    )
    return Comparison(groups, None, finding, needed)
