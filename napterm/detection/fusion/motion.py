"""Evidence from an accelerometer: whether each epoch was still."""

from collections.abc import Sequence

import numpy as np

from napterm.detection.fusion.reasons import MOVING
from napterm.detection.fusion.witness import Testimony
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Block, Floats, Motion
from napterm.signals.motion import STILL_G, each_second, measured, movement_g
from napterm.signals.recent import Recent, Series

_NO_BREATH = "The accelerometer feels no breathing. Wear it on the chest or abdomen."
_MOVING_SHARE = 0.04
_BREATH_SPAN_S = 90
_FEWEST_SECONDS = 55
_BREATH_HZ = (0.12, 0.45)
# Breathing is a peak this far above the band's median. White noise all but never makes one.
_BREATH_PEAK = 9.0


class MotionWitness:
    """Stillness counts only with breathing in it, since a sensor on a table is stillest of all."""

    def __init__(self, likelihoods: Floats) -> None:
        self._still, self._moving = likelihoods
        self._seconds = Recent(_BREATH_SPAN_S)
        self._still_epochs = 0

    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        motions = [measured(block) for block in blocks if isinstance(block, Motion)]
        motions = [motion for motion in motions if len(motion.time_s) >= EPOCH_S / 2]
        if not motions:
            return Testimony()
        if any(np.mean(movement_g(motion) >= STILL_G) > _MOVING_SHARE for motion in motions):
            self._seconds, self._still_epochs = Recent(_BREATH_SPAN_S), 0
            return Testimony(likelihood=self._moving, reasons=(MOVING,), firm=False)
        self._still_epochs += 1
        self._seconds.add(end_s, ((motion.source, _second_means(motion)) for motion in motions))
        spans = [
            s.values for s in self._seconds.by_source.values() if len(s.values) >= _FEWEST_SECONDS
        ]
        if not spans:
            return Testimony(reasons=(("lying still", 0.0),))
        if not any(map(_breathes, spans)):
            # The tilt of each breath goes when gravity is taken out, however the sensor is worn.
            return Testimony(problem=_NO_BREATH if any(m.gravity for m in motions) else None)
        still = f"still for {self._still_epochs * EPOCH_S // 60:.0f} min"
        return Testimony(likelihood=self._still, reasons=((still, 0.3),))


def _second_means(motion: Motion) -> Series:
    time_s = each_second(motion).time_s
    firsts = motion.time_s.searchsorted(time_s)
    counts = np.diff(firsts, append=len(motion.time_s))
    return Series(time_s, np.add.reduceat(motion.xyz_g, firsts) / counts[:, None])


def _breathes(xyz_g: Floats) -> bool:
    # Differences take out gravity and drift.
    steps = np.diff(xyz_g, axis=0)
    hz = np.fft.rfftfreq(len(steps))
    band = (hz >= _BREATH_HZ[0]) & (hz <= _BREATH_HZ[1])
    power = np.abs(np.fft.rfft(steps * np.hanning(len(steps))[:, None], axis=0)[band]) ** 2
    total = power.sum(axis=1) / np.sin(np.pi * hz[band]) ** 2
    return bool(total.max() > _BREATH_PEAK * np.median(total) > 0)
