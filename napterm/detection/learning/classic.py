"""Learning for `classic`: a step for each rating, and a review now and then."""

from collections.abc import Sequence
from dataclasses import replace

from napterm.detection.classic_settings import age_group
from napterm.detection.learning.lessons import verdict_of
from napterm.detection.learning.review import Reviewer
from napterm.model.naps import NapRecord, Verdict
from napterm.model.numbers import clamp
from napterm.model.sleeper import ClassicTuning, Profile

_CONFIRMATION_STEP_S = 15.0
_GROWTH_PER_REPEAT = 0.1
_MOST_GROWTH = 0.5


def learn_classic(profile: Profile, naps: Sequence[NapRecord], now_at: float) -> ClassicTuning:
    if not naps:
        return ClassicTuning()
    group = age_group(profile.age)
    reviewer = Reviewer(group, naps[0].started_at)
    tuning = ClassicTuning()
    previous, repeats = None, 0
    for nap in naps:
        tuning = reviewer.catch_up(tuning, nap.started_at)
        if verdict := verdict_of(nap):
            repeats = repeats + 1 if verdict is previous else 0
            previous = verdict
            if verdict is not Verdict.ACCURATE:
                base_points = clamp(nap.sleeper.profile.learning_step, 0.5, 2)
                tuning = group.bounded(_step(tuning, verdict, base_points, repeats))
        tuning = reviewer.after_nap(tuning, nap, verdict)
    return reviewer.catch_up(tuning, now_at)


def _step(
    tuning: ClassicTuning, verdict: Verdict, base_points: float, repeats: int
) -> ClassicTuning:
    size = 1 + min(repeats * _GROWTH_PER_REPEAT, _MOST_GROWTH)
    sooner = size if verdict is Verdict.MISSED else -size
    return replace(
        tuning,
        threshold_points=tuning.threshold_points + sooner * base_points,
        confirmation_s=tuning.confirmation_s - sooner * _CONFIRMATION_STEP_S,
    )
