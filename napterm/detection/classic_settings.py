"""The values of the `classic` rule for one sleeper, after the PowerNap watch app."""

from dataclasses import dataclass

from napterm.model.numbers import clamp
from napterm.model.sleeper import ClassicTuning, Sleeper

_ATHLETE_UNDER_BPM = 45.0


@dataclass(frozen=True)
class Setting:
    """A default, and the bounds within which learning may move it."""

    default: float
    low: float
    high: float

    def bounded(self, departure: float) -> float:
        return clamp(departure, self.low - self.default, self.high - self.default)

    def tuned(self, departure: float) -> float:
        return self.default + self.bounded(departure)


@dataclass(frozen=True)
class AgeGroup:
    """`resting_bpm` is the last resort, and low on purpose: a high guess would invent sleep."""

    threshold_percent: Setting
    confirmation_s: Setting
    still_percent: Setting
    resting_bpm: float

    def bounded(self, tuning: ClassicTuning) -> ClassicTuning:
        return ClassicTuning(
            self.threshold_percent.bounded(tuning.threshold_points),
            self.confirmation_s.bounded(tuning.confirmation_s),
            self.still_percent.bounded(tuning.still_points),
        )


TEEN = AgeGroup(Setting(87.5, 85, 90), Setting(120, 90, 180), Setting(80, 75, 85), 65)
ADULT = AgeGroup(Setting(90, 88, 92), Setting(180, 120, 240), Setting(85, 80, 90), 60)
SENIOR = AgeGroup(Setting(93.5, 92, 95), Setting(240, 180, 300), Setting(90, 85, 95), 60)


def age_group(age: int | None) -> AgeGroup:
    if age is None or 18 <= age < 60:
        return ADULT
    return TEEN if age < 18 else SENIOR


@dataclass(frozen=True)
class ClassicSettings:
    """What is in force: the age group's values with learning, offsets and modes applied."""

    threshold_percent: float
    confirmation_s: float
    still_percent: float
    athlete_drop_bpm: float | None

    def uses_drop(self, resting_bpm: float) -> bool:
        return self.athlete_drop_bpm is not None and resting_bpm < _ATHLETE_UNDER_BPM

    def threshold_bpm(self, resting_bpm: float) -> float:
        if self.athlete_drop_bpm is not None and self.uses_drop(resting_bpm):
            return resting_bpm - self.athlete_drop_bpm
        return resting_bpm * self.threshold_percent / 100


def classic_settings(sleeper: Sleeper) -> ClassicSettings:
    profile, tuning = sleeper.profile, sleeper.classic
    group = age_group(profile.age)
    threshold = group.threshold_percent.tuned(tuning.threshold_points)
    threshold += clamp(profile.sensitivity, -5, 5)
    confirmation_s = group.confirmation_s.tuned(tuning.confirmation_s)
    if profile.fragmented:
        threshold *= 1.03
        confirmation_s *= 0.75
    if profile.strict:
        confirmation_s *= 1.25
    still = clamp(group.still_percent.tuned(tuning.still_points) + profile.still_offset, 0, 100)
    drop_bpm = clamp(profile.athlete_drop_bpm, 3, 8) if profile.athlete else None
    return ClassicSettings(threshold, confirmation_s, still, drop_bpm)
