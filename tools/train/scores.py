"""The figures of docs/accuracy.md, for one set of trials."""

import math
from collections.abc import Sequence

import numpy as np

from napterm.model.estimate import EPOCH_S
from napterm.model.naps import Outcome
from napterm.model.samples import Floats
from tools.train.corpus import N3, WAKE, Case
from tools.train.trials import TIMED, Trial

Figures = dict[str, str]
LONG_LIMIT_S = 150 * 60
_LIMIT = round(TIMED.limit_s / EPOCH_S)
_QUICK_S = 300


def slept_min(cases: Sequence[Case]) -> Floats:
    """For each case, the sleep scored by the start of each epoch."""
    epochs = round(LONG_LIMIT_S / EPOCH_S)
    asleep = [np.pad(case.stages[:epochs] > WAKE, (1, epochs))[: epochs + 1] for case in cases]
    return np.cumsum(asleep, axis=1) * EPOCH_S / 60


def _by_alarm(table: Floats, outcomes: Sequence[Outcome]) -> Floats:
    return np.array(
        [row[round((o.alarm_s or 0) / EPOCH_S)] for row, o in zip(table, outcomes, strict=True)]
    )


def errors_min(
    cases: Sequence[Case], outcomes: Sequence[Outcome], nap_min: float = 20
) -> tuple[Floats, Floats]:
    """The size of each error: of these alarms, and of the fixed timer that suits the cases best."""
    slept = slept_min(cases)[:, : _LIMIT + 1]
    errors = np.abs(slept - np.minimum(nap_min, slept[:, -1:]))
    return _by_alarm(errors, outcomes), errors[:, errors.mean(axis=0).argmin()]


def alarm_figures(cases: Sequence[Case], outcomes: Sequence[Outcome]) -> Figures:
    errors, timer = errors_min(cases, outcomes)
    onsets_s = np.array([case.onset_s for case in cases])
    delays = (np.array([o.detected_s or math.inf for o in outcomes]) - onsets_s) / 60
    found = delays[(delays >= -2) & (delays <= 20)]
    return {
        "naps": str(len(cases)),
        "mean error": f"{errors.mean():.2f} ({timer.mean():.2f})",
        "median error": f"{np.median(errors):.1f} ({np.median(timer):.1f})",
        "over 10 min off": f"{np.mean(errors > 10):.0%} ({np.mean(timer > 10):.0%})",
        "quick sleepers": f"{errors[onsets_s <= _QUICK_S].mean():.1f}",
        "found": f"{len(found) / len(cases):.0%}",
        "false onset": f"{np.mean(delays < -2):.0%}",
        "delay": f"{np.median(found):.1f}" if len(found) else "",
    }


def nap_figures(trials: Sequence[Trial]) -> Figures:
    cases, outcomes = [t.case for t in trials], [trial.run().outcome for trial in trials]
    short, timer = errors_min(cases, [trial.run(nap_s=600).outcome for trial in trials], 10)
    ranges = [
        (o.onset_range_s, c.onset_s)
        for c, o in zip(cases, outcomes, strict=True)
        if o.onset_range_s
    ]
    within = [low <= onset_s <= high for (low, high), onset_s in ranges]
    return alarm_figures(cases, outcomes) | {
        "10-min nap": f"{short.mean():.2f} ({timer.mean():.2f})",
        "onset in range": f"{np.mean(within):.0%}" if within else "",
    }


def smart_wake_figures(trials: Sequence[Trial], wake_rule: str = "depth") -> Figures:
    """Beside it, a plain nap whose length gives the same mean sleep."""
    cases = [trial.case for trial in trials]
    slept = slept_min(cases)

    def scored(**plan: float | str) -> tuple[float, float]:
        outcomes = [trial.run(None, **plan).outcome for trial in trials]
        deep = [
            np.sum(case.stages[: int((outcome.alarm_s or 0) // EPOCH_S)] == N3)
            for case, outcome in zip(cases, outcomes, strict=True)
        ]
        return float(_by_alarm(slept, outcomes).mean()), float(np.mean(np.array(deep) <= 2))

    sleep_min, spared = scored(nap_s=1800, smart_wake=True, wake_rule=wake_rule)
    plain = np.array([scored(nap_s=60 * (round(sleep_min) + more)) for more in (-2, 0, 2)])
    return {
        "mean sleep": f"{sleep_min:.1f}",
        "spared": f"{spared:.0%}",
        "spared by a plain nap": f"{np.interp(sleep_min, plain[:, 0], plain[:, 1]):.0%}",
    }


def long_figures(trials: Sequence[Trial]) -> Figures:
    cases, figures = [trial.case for trial in trials], {"naps": str(len(trials))}
    for name, window_s in (("window", 1200), ("plain", 0)):
        plan = {"nap_s": 5400, "limit_s": LONG_LIMIT_S, "wake_window_s": window_s}
        outcomes = [trial.run(None, **plan).outcome for trial in trials]
        deep = [
            N3 in case.stages[int(((outcome.alarm_s or 0) - 1) // EPOCH_S) :][:1]
            for case, outcome in zip(cases, outcomes, strict=True)
        ]
        figures[f"{name}: woken from deep"] = f"{np.mean(deep):.0%}"
        figures[f"{name}: sleep"] = f"{_by_alarm(slept_min(cases), outcomes).mean():.0f}"
    return figures


def unscored_figures(cases: Sequence[Case], outcomes: Sequence[Outcome]) -> Figures:
    """What happened before the recording ended, or the limit."""
    ends_s = np.minimum([len(case.stages) * EPOCH_S for case in cases], TIMED.limit_s - 1)
    return {
        "naps": str(len(cases)),
        "announced": f"{np.mean([o.detected_s or math.inf for o in outcomes] <= ends_s):.0%}",
        "rang": f"{np.mean([o.alarm_s or math.inf for o in outcomes] <= ends_s):.0%}",
    }
