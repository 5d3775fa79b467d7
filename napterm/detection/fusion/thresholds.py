"""Where a probability becomes a decision. The figures were chosen by cross-validation."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from napterm.detection.fusion.witness import Sensor
from napterm.model.sleeper import Profile

# Of the most telling sensor: announce, and deep.
_BY_SENSOR: dict[Sensor, tuple[float, float | None]] = {
    "eeg": (0.73, -1.25),
    "beats": (0.74, -1.1),
    "pulse": (0.74, None),
    "other": (0.9, None),
}
# A heart that rests seldom looks asleep for long, so its bar comes down as the count grows.
_HEART_EASES, _EASING_S = 0.24, (600.0, 900.0)
_BY_HAND = 0.97  # with check-ins or holding
# What each setting adds to the log odds that an announcement needs.
_PER_SENSITIVITY = -0.2
_STRICT = 1.0
_FRAGMENTED = -0.4


@dataclass(frozen=True)
class Thresholds:
    """The first four are confidences.

    Deep sleep is near when its log odds reach `deep`. That is None for a signal that foretells it
    no better than the minutes slept do.
    """

    possible: float
    confirming: float
    announce: float
    withdraw: float
    deep: float | None
    eases: float

    def announce_at(self, slept_s: float) -> float:
        return self.announce - float(np.interp(slept_s, _EASING_S, (0, self.eases)))


@lru_cache(maxsize=8)
def thresholds(profile: Profile, sensor: Sensor, *, by_hand: bool) -> Thresholds:
    """A fragmented sleeper is believed sooner, and stirring withdraws their onset less readily."""
    announce, deep = _BY_SENSOR[sensor]
    announce = _BY_HAND if by_hand else announce
    shift = _PER_SENSITIVITY * profile.sensitivity
    shift += _STRICT * profile.strict + _FRAGMENTED * profile.fragmented
    announce = 1 / (1 + (1 / announce - 1) * math.exp(-shift))
    withdraw = announce * (0.1 if profile.fragmented else 0.3)
    eases = _HEART_EASES * (sensor in ("beats", "pulse") and not by_hand)
    return Thresholds(0.45 * announce, 0.75 * announce, announce, withdraw, deep, eases)
