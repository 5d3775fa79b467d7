"""What each kind of sensor tells the detector."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from napterm.detection.fusion.network import DEEP, EVIDENCE, STAGES
from napterm.model.samples import Block, Floats


@dataclass(frozen=True, eq=False)
class Testimony:
    """One epoch's `evidence`, a value for each of `posterior.AGES`, or else the `problem`.

    `awake` is the probability of being awake in this very epoch, and `deep` the log odds that
    deep sleep is near, if the sensor can tell. Sleep is announced only on `firm` testimony.
    """

    evidence: Floats | None = None
    phrases: tuple[str, ...] = ()
    problem: str | None = None
    awake: float | None = None
    deep: float | None = None
    firm: bool = True


class Witness(Protocol):
    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        """Take the merged samples of the epoch that has just ended."""


def from_outputs(outputs: Floats, phrases: Sequence[str], *, firm: bool = True) -> Testimony:
    stages = np.exp(outputs[STAGES] - outputs[STAGES].max())
    awake = float(stages[0] / stages.sum())
    return Testimony(outputs[EVIDENCE], tuple(phrases), None, awake, float(outputs[DEEP]), firm)
