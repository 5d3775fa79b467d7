"""What a detector believes at one moment."""

from dataclasses import dataclass, field
from enum import StrEnum

EPOCH_S = 30.0
# With less sleep than this to go, no answer could move the alarm by much.
TOO_LATE_TO_ASK_S = 120.0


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


class Answer(StrEnum):
    OPEN = "open"
    ANSWERED = "answered"
    MISSED = "missed"
    VOID = "void"  # the tone was not played, or nothing could have answered it


@dataclass(frozen=True)
class CheckIn:
    """A faint tone. A press within `EPOCH_S` answers it."""

    time_s: float
    answer: Answer = Answer.OPEN


@dataclass(frozen=True)
class Estimate:
    """`onset_s` is set exactly when the state is asleep. It is the first falling asleep.

    `confidence` is how sure the detector is that sleep has begun, from 0 to 1. `evidence` is a
    few short phrases for the user, the most telling first. `problem` says why the detector cannot
    work at present, with the cure. `baselines` are the wearer's values worth keeping for next time.

    A detector that counts sleep gives `slept_s`; for any other, all the time since onset counts.
    `paused` means awake again after onset, and `guessing` that the count goes on with no signal.
    `chances` holds the chance of sleep in each of the latest epochs, as now revised, and `deep`
    the chance of being in deep sleep at present.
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
    slept_s: float | None = None
    paused: bool = False
    guessing: bool = False
    chances: tuple[float, ...] = ()
    deep: float | None = None
    check_ins: tuple[CheckIn, ...] = ()
