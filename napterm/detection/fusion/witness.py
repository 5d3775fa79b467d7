"""What each kind of sensor tells the detector."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from napterm.detection.fusion.network import EVIDENCE, STAGES, Network
from napterm.detection.fusion.posterior import AGES
from napterm.model.samples import Block, Floats

Sensor = Literal["eeg", "pulse", "beats", "other"]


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
    sensor: Sensor = "other"


# People turn over in their sleep, so movement counts for less once sleep is some minutes old.
MOVING = Testimony(
    np.interp(AGES, (-8, -1, 2, 14, 30), (0, -0.6, -1.2, -0.6, -0.2)),
    ("you are moving",),
    firm=False,
)


class Witness(Protocol):
    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        """Take the merged samples of the epoch that has just ended."""


def consult(network: Network, features: Floats, sensor: Sensor) -> Testimony:
    outputs = network(features)
    stages = np.exp(outputs[STAGES] - outputs[STAGES].max())
    return Testimony(
        outputs[EVIDENCE],
        awake=float(stages[0] / stages.sum()),
        deep=network.deep_odds(features),
        sensor=sensor,
    )
