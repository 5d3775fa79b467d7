"""How deep the sleep is. Only EEG and heart rate can say that deep sleep is near."""

from napterm.detection.fusion.posterior import Posterior
from napterm.detection.fusion.thresholds import Thresholds
from napterm.detection.fusion.witness import Testimony
from napterm.model.estimate import Depth

_DROWSY_EPOCHS = 4
_DROWSY = 0.4
_AROUSED = 0.8
_USUAL_SLEEP_MIN = 20
# Past this, more time asleep makes deep sleep no likelier.
_LONGEST_SLEEP_MIN = 30
_SOONEST_DEEP_S = 300.0


def depth(
    best: Testimony, slept_s: float | None, posterior: Posterior, limits: Thresholds
) -> Depth:
    """`best` comes from the most telling sensor."""
    if slept_s is None:
        return Depth.DROWSY if posterior.within(_DROWSY_EPOCHS) >= _DROWSY else Depth.AWAKE
    if best.deep is not None and slept_s >= _SOONEST_DEEP_S:
        beyond_min = min(slept_s / 60, _LONGEST_SLEEP_MIN) - _USUAL_SLEEP_MIN
        if best.deep + limits.deep_per_min * beyond_min >= limits.deep:
            return Depth.NEARING_DEEP
    return Depth.DROWSY if (best.awake or 0) >= _AROUSED else Depth.LIGHT
