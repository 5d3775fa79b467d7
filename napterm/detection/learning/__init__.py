"""Learning from naps and their ratings. Nothing here imports numpy."""

from collections.abc import Sequence

from napterm.detection.learning.classic import learn_classic
from napterm.detection.learning.fusion import learn_fusion
from napterm.detection.learning.lessons import teaches
from napterm.detection.learning.sentences import describe_change
from napterm.detection.learning.statistics import LearningStatistics, learning_statistics
from napterm.detection.learning.week import week_resting_bpm, week_sdnn_ms
from napterm.model.naps import NapRecord
from napterm.model.sleeper import Baseline, Profile, Sleeper

__all__ = ["LearningStatistics", "describe_change", "learn", "learning_statistics"]


def learn(
    profile: Profile, naps: Sequence[NapRecord], baselines: Sequence[Baseline], now_at: float
) -> Sleeper:
    """All that a profile's naps, oldest first, and its imported values teach.

    Nothing is carried over between calls, so a rating that is corrected never counts twice.
    """
    real = [nap for nap in naps if teaches(nap)]
    return Sleeper(
        profile=profile,
        week_resting_bpm=week_resting_bpm(real, baselines, now_at),
        week_sdnn_ms=week_sdnn_ms(real, baselines, now_at),
        classic=learn_classic(profile, [n for n in real if n.plan.detector == "classic"], now_at),
        fusion=learn_fusion([n for n in real if n.plan.detector == "fusion"]),
    )
