"""The figures of docs/accuracy.md."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from napterm.detection.fusion.posterior import EPOCH_S
from napterm.model.naps import Outcome
from napterm.nap.nap import Nap
from tools.train.corpus import N3, WAKE
from tools.train.trials import GUARDED, TIMED, Case, Unseen

Figures = dict[str, str]
_EARLY_MIN, _LATE_MIN = -2, 20
_CONFIDENCES = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.001)


def percent(flags: Iterable[bool]) -> str:
    counted = list(flags)
    return f"{np.mean(counted):.0%}" if counted else "-"


def alarm_errors_min(cases: Sequence[Case], outcomes: Sequence[Outcome]) -> list[float]:
    pairs = zip(cases, outcomes, strict=True)
    return [((o.alarm_s or 0) - TIMED.nap_s - case.onset_s) / 60 for case, o in pairs]


def alarm_figures(errors_min: Sequence[float]) -> Figures:
    return {
        "median error, min": f"{np.median(np.abs(errors_min)):.1f}",
        "within 5 min": percent(abs(error) <= 5 for error in errors_min),
        "cut short": percent(error < -5 for error in errors_min),
    }


def onset_figures(cases: Sequence[Case], naps: Sequence[Nap]) -> Figures:
    outcomes = [nap.outcome for nap in naps]
    delays = [
        ((o.detected_s or math.inf) - case.onset_s) / 60
        for case, o in zip(cases, outcomes, strict=True)
    ]
    found = [delay for delay in delays if _EARLY_MIN <= delay <= _LATE_MIN]
    return alarm_figures(alarm_errors_min(cases, outcomes)) | {
        "found": f"{len(found) / len(cases):.0%}",
        "false onset": percent(delay < _EARLY_MIN for delay in delays),
        "median delay, min": f"{np.median(found):.1f}" if found else "-",
    }


def best_timer_s(cases: Sequence[Case]) -> float:
    """What a fixed timer would best allow for falling asleep, with hindsight."""
    return float(np.median([case.onset_s for case in cases]))


def wake_figures(cases: Sequence[Case], alarms_s: Iterable[float]) -> Figures:
    slept = [case.stages[: int(s // EPOCH_S)] for case, s in zip(cases, alarms_s, strict=True)]
    return {
        "spared deep sleep": percent((stages == N3).sum() <= 2 for stages in slept),
        "mean sleep, min": f"{np.mean([(stages > WAKE).sum() / 2 for stages in slept]):.1f}",
    }


def wake_rule_figures(cases: Sequence[Case], unseen: Unseen, rule: str | None) -> Figures:
    plan = replace(GUARDED, wake_rule=rule) if rule else replace(GUARDED, smart_wake=False)
    return wake_figures(cases, (case.run(plan, unseen).outcome.alarm_s or 0 for case in cases))


def calibration(cases: Sequence[Case], naps: Sequence[Nap]) -> Figures:
    """Of every confidence shown up to the alarm, how often sleep had in fact begun."""
    shown, begun = np.array(
        [
            (moment.confidence, moment.time_s > case.onset_s)
            for case, nap in zip(cases, naps, strict=True)
            for moment in nap.watch.timeline
        ]
    ).T
    figures = {
        f"confidence {low:.0%} to {high:.0%}": percent(begun[(shown >= low) & (shown < high)])
        for low, high in pairwise(_CONFIDENCES)
    }
    ranges = [
        (*span, case.onset_s)
        for case, nap in zip(cases, naps, strict=True)
        if (span := nap.outcome.onset_range_s)
    ]
    widths_min = [(high - low) / 60 for low, high, _ in ranges]
    return figures | {
        "onset within the range": percent(low <= true <= high for low, high, true in ranges),
        "median range, min": f"{np.median(widths_min):.1f}" if ranges else "-",
    }


def awake_figures(wakes: Sequence[Case], unseen: Unseen, detector: str) -> Figures:
    """Each spell is a nap that lasts until 2 minutes before the spell ends, an hour at most."""
    plans = (
        replace(TIMED, detector=detector, limit_s=min(case.onset_s + 60 * _EARLY_MIN, 3600))
        for case in wakes
    )
    outcomes = [case.run(plan, unseen).outcome for case, plan in zip(wakes, plans, strict=True)]
    return {
        "spells": str(len(wakes)),
        "sleep announced": percent(o.detected_s is not None for o in outcomes),
        "in the first 20 min": percent((o.detected_s or math.inf) <= 1200 for o in outcomes),
    }
