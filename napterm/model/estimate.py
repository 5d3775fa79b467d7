"""What a detector believes at one moment."""

from dataclasses import dataclass, field
from enum import StrEnum


class SleepState(StrEnum):
    MONITORING = "monitoring"
    POSSIBLE = "possible_sleep"
    CONFIRMING = "confirming"
    ASLEEP = "asleep"


class Depth(StrEnum):
    AWAKE = "awake"
    DROWSY = "drowsy"
    LIGHT = "light"
    NEARING_DEEP = "nearing_deep"


@dataclass(frozen=True)
class Estimate:
    """`onset_s` is set exactly when the state is asleep, and the countdown follows it.

    `confidence` is how sure the detector is that sleep has begun, from 0 to 1. `evidence` is a
    few short phrases for the user, the most telling first. `problem` says why the detector cannot
    work at present, with the cure. `baselines` are the wearer's values worth keeping for next time.
    """

    state: SleepState = SleepState.MONITORING
    confidence: float = 0.0
    onset_s: float | None = None
    onset_range_s: tuple[float, float] | None = None
    depth: Depth | None = None
    threshold_bpm: float | None = None
    evidence: tuple[str, ...] = ()
    problem: str | None = None
    baselines: dict[str, float] = field(default_factory=dict)
