"""How well detection has served a sleeper."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from napterm.detection.learning.lessons import teaches, verdict_of
from napterm.model.naps import NapRecord, Verdict


@dataclass(frozen=True)
class LearningStatistics:
    """The two shares are of the `rated` naps. A figure that no nap supports is None."""

    naps: int
    rated: int
    mean_sleeping_bpm: float | None
    mean_detection_s: float | None
    false_positive_share: float | None
    accurate_share: float | None


def learning_statistics(naps: Sequence[NapRecord]) -> LearningStatistics:
    """Over the naps that teach. Time to detection counts from each nap's start."""
    real = [nap for nap in naps if teaches(nap)]
    verdicts = [verdict for verdict in map(verdict_of, real) if verdict]
    return LearningStatistics(
        naps=len(real),
        rated=len(verdicts),
        mean_sleeping_bpm=_mean(nap.vitals.sleeping_bpm for nap in real),
        mean_detection_s=_mean(nap.outcome.detected_s for nap in real),
        false_positive_share=_mean(verdict is Verdict.TOO_EARLY for verdict in verdicts),
        accurate_share=_mean(verdict is Verdict.ACCURATE for verdict in verdicts),
    )


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
