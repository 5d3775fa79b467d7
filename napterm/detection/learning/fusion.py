"""Learning for `fusion`: how long this sleeper takes, the detector's bias, and their baselines."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from napterm.model.estimate import Answer
from napterm.model.naps import NapRecord, Rating, Verdict
from napterm.model.numbers import clamp
from napterm.model.sleeper import FusionTuning

LARGEST_BIAS_S = 600.0
# How much of an error is corrected, by how many ratings in a row have pointed the same way.
# One bad nap is mostly chance; a run of them is this sleeper.
_GAINS = (0.1, 0.2, 0.3, 0.4)
_VERDICT_ERRORS_S = {Verdict.ACCURATE: 0.0, Verdict.TOO_EARLY: 300.0, Verdict.MISSED: -300.0}
_LATENCY_RANGE_S = (60.0, 3600.0)
_LATENCY_MEMORY = 0.9
_BASELINE_NAPS = 7


def learn_fusion(naps: Sequence[NapRecord]) -> FusionTuning:
    latency_s, latency_naps = _latency(naps)
    return FusionTuning(latency_s, latency_naps, _bias_s(naps), _baselines(naps))


def _bias_s(naps: Sequence[NapRecord]) -> float:
    bias_s, previous_s, repeats = 0.0, 0.0, 0
    for nap in naps:
        if (error_s := _too_early_by_s(nap)) is None:
            continue
        repeats = repeats + 1 if error_s * previous_s > 0 else 0
        previous_s = error_s
        # The error was made with the bias of that day, which a late rating may have changed since.
        wanted_s = nap.sleeper.fusion.bias_s + clamp(error_s, -LARGEST_BIAS_S, LARGEST_BIAS_S)
        bias_s += _GAINS[min(repeats, len(_GAINS) - 1)] * (wanted_s - bias_s)
        bias_s = clamp(bias_s, -LARGEST_BIAS_S, LARGEST_BIAS_S)
    return bias_s


def _too_early_by_s(nap: NapRecord) -> float | None:
    if nap.rating is None or nap.plain_timer:
        return None
    if nap.rating.onset_s is not None:
        if nap.outcome.onset_s is None:
            return _VERDICT_ERRORS_S[Verdict.MISSED]
        return nap.rating.onset_s - nap.outcome.onset_s
    if nap.outcome.onset_s is None and nap.rating.verdict is not Verdict.MISSED:
        return None  # the limit rang, and there was no onset to be right or early
    return _VERDICT_ERRORS_S[nap.rating.verdict] if nap.rating.verdict else None


def _latency(naps: Sequence[NapRecord]) -> tuple[float | None, float]:
    """The geometric mean of the onsets that a rating or check-ins vouch for, and its weight."""
    log_sum = weight = 0.0
    for nap in naps:
        if (onset_s := _known_onset_s(nap)) is not None:
            log_sum = log_sum * _LATENCY_MEMORY + math.log(clamp(onset_s, *_LATENCY_RANGE_S))
            weight = weight * _LATENCY_MEMORY + 1
    return math.exp(log_sum / weight) if weight else None, weight


def _known_onset_s(nap: NapRecord) -> float | None:
    rating = nap.rating or Rating()
    if rating.onset_s is not None:
        return rating.onset_s
    tested = any(check_in.answer is Answer.MISSED for check_in in nap.outcome.check_ins)
    trusted = rating.verdict is Verdict.ACCURATE or (tested and rating.verdict is None)
    return nap.outcome.onset_s if trusted else None


def _baselines(naps: Sequence[NapRecord]) -> dict[str, float]:
    """Each value's median over the latest naps that measured it."""
    values: defaultdict[str, list[float]] = defaultdict(list)
    for nap in naps:
        for name, value in nap.outcome.baselines.items():
            if math.isfinite(value):
                values[name].append(value)
    return {name: median(seen[-_BASELINE_NAPS:]) for name, seen in values.items()}
