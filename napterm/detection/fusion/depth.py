"""How deep the sleep is. Only EEG and heart rate can say that deep sleep is near."""

from collections.abc import Sequence

from napterm.detection.fusion.posterior import Posterior
from napterm.detection.fusion.thresholds import Thresholds
from napterm.detection.fusion.witness import Testimony
from napterm.model.estimate import Depth

_SMOOTHING_EPOCHS = 3
_DROWSY_EPOCHS = 4
_DROWSY = 0.4
_AROUSED = 0.8
_USUAL_SLEEP_MIN = 20
# Past this, more time asleep makes deep sleep no likelier.
_LONGEST_SLEEP_MIN = 30
_SOONEST_DEEP_S = 300.0


class DepthGauge:
    def __init__(self) -> None:
        self._deep: float | None = None

    def read(
        self,
        usable: Sequence[Testimony],
        slept_s: float | None,
        posterior: Posterior,
        limits: Thresholds,
    ) -> Depth:
        """`usable` has the most telling sensor first."""
        best = usable[0]
        if best.deep is None or self._deep is None:
            self._deep = best.deep
        else:
            self._deep += (best.deep - self._deep) / _SMOOTHING_EPOCHS
        if slept_s is None:
            return Depth.DROWSY if posterior.within(_DROWSY_EPOCHS) >= _DROWSY else Depth.AWAKE
        if self._deep is not None and slept_s >= _SOONEST_DEEP_S:
            beyond_min = min(slept_s / 60, _LONGEST_SLEEP_MIN) - _USUAL_SLEEP_MIN
            if self._deep + limits.deep_per_min * beyond_min >= limits.deep:
                return Depth.NEARING_DEEP
        return Depth.DROWSY if (best.awake or 0) >= _AROUSED else Depth.LIGHT
