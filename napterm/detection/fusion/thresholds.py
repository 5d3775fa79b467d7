"""Where a probability becomes a decision. The figures were chosen by cross-validation."""

import math
from dataclasses import dataclass
from functools import lru_cache

from napterm.detection.fusion.witness import Sensor
from napterm.model.sleeper import Profile

# Of the most telling sensor: announce, onset_share, deep and deep_per_min.
_BY_SENSOR: dict[Sensor, tuple[float, float, float, float]] = {
    "eeg": (0.745, 0.4, -1.35, 0.0),
    "pulse": (0.82, 0.35, -1.7, 0.1),
    "beats": (0.74, 0.35, -2.2, 0.1),
    "other": (0.85, 0.5, math.inf, 0.0),
}
# What each setting adds to the log odds that an announcement needs.
_PER_SENSITIVITY = -0.2
_PER_BIAS_MIN = 0.08
_STRICT = 1.0
_FRAGMENTED = -0.4


@dataclass(frozen=True)
class Thresholds:
    """The first four are confidences. Onset is reported at the quantile `onset_share`.

    That lies under the median because the long errors are late ones: a stir soon after onset looks
    like still being awake. Deep sleep is near when its log odds, plus `deep_per_min` for each
    minute slept beyond 20, reach `deep`.
    """

    possible: float
    confirming: float
    announce: float
    withdraw: float
    onset_share: float
    deep: float
    deep_per_min: float


@lru_cache(maxsize=8)
def thresholds(profile: Profile, bias_s: float, sensor: Sensor) -> Thresholds:
    """A fragmented sleeper is believed sooner, and stirring withdraws their onset less readily."""
    announce, onset_share, deep, deep_per_min = _BY_SENSOR[sensor]
    shift = _PER_SENSITIVITY * profile.sensitivity + _PER_BIAS_MIN * bias_s / 60
    shift += _STRICT * profile.strict + _FRAGMENTED * profile.fragmented
    announce = 1 / (1 + (1 / announce - 1) * math.exp(-shift))
    withdraw = announce * (0.1 if profile.fragmented else 0.4)
    return Thresholds(
        0.45 * announce, 0.75 * announce, announce, withdraw, onset_share, deep, deep_per_min
    )
