"""A person: what they told napterm, and what it has learned about them."""

import math
from dataclasses import dataclass, field

from napterm.model.devices import Axes

DETECTORS = ("fusion", "classic", "hrv", "stillness")
WAKE_RULES = ("depth", "lorenz")
DEFAULT_PROFILE = "default"
# The time to fall asleep that is assumed of a stranger, and how many naps that belief is worth.
USUAL_LATENCY_S = 600.0
_USUAL_WEIGHT_NAPS = 1.5


@dataclass(frozen=True)
class Profile:
    """The user's own settings. With no age, they count as an adult."""

    name: str = DEFAULT_PROFILE
    age: int | None = None
    resting_bpm: float | None = None
    athlete: bool = False
    athlete_drop_bpm: float = 5.0
    fragmented: bool = False
    strict: bool = False
    sensitivity: float = 0.0  # -5 to 5; higher detects sooner. Threshold points for `classic`.
    still_offset: float = 0.0  # points added to the still share that `classic` requires
    learning_step: float = 1.0
    stillness_gate: float = 6000.0
    detector: str = "fusion"
    wake_rule: str = "depth"
    nap_min: float = 20.0
    check_ins: bool | None = None  # None: with a button and no EEG
    hold: bool = False
    tone_db: float = -30.0  # a check-in's level, against the alarm at its loudest
    are_you_up_min: float = 0.0  # 0 is off
    tap_mode: bool = False
    # For these three, None means what suits the nap.
    limit_min: float | None = None
    smart_wake: bool | None = None
    wake_window_min: float | None = None


@dataclass(frozen=True)
class ClassicTuning:
    """Learned departures from the age group's defaults."""

    threshold_points: float = 0.0
    confirmation_s: float = 0.0
    still_points: float = 0.0


@dataclass(frozen=True)
class FusionTuning:
    """`latency_s` is the typical time to fall asleep, and rests on `latency_naps` naps.

    `bias_s` is added to the onset and taken off the count. `baselines` holds the usual
    `Estimate.baselines`.
    """

    latency_s: float | None = None
    latency_naps: float = 0.0
    bias_s: float = 0.0
    baselines: dict[str, float] = field(default_factory=dict)

    @property
    def usual_latency_s(self) -> float:
        """A stranger's time to fall asleep, drawn towards this person's as their naps add up."""
        if not self.latency_s:
            return USUAL_LATENCY_S
        own = self.latency_naps / (self.latency_naps + _USUAL_WEIGHT_NAPS)
        return USUAL_LATENCY_S * math.pow(self.latency_s / USUAL_LATENCY_S, own)


@dataclass(frozen=True)
class Baseline:
    """One day's imported values, at a Unix time."""

    at: float
    resting_bpm: float | None = None
    sdnn_ms: float | None = None


@dataclass(frozen=True)
class Sleeper:
    """All that a detector knows before a nap begins. `axes` is keyed by device."""

    profile: Profile = Profile()
    week_resting_bpm: float | None = None
    week_sdnn_ms: float | None = None
    classic: ClassicTuning = ClassicTuning()
    fusion: FusionTuning = field(default_factory=FusionTuning)
    axes: dict[str, Axes] = field(default_factory=dict)
