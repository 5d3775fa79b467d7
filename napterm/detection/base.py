"""The interface that every detector shares."""

from collections.abc import Sequence
from typing import Protocol

from napterm.model.estimate import Estimate
from napterm.model.samples import Block

STEP_S = 15.0


class Detector(Protocol):
    """Built from a `Plan` and a `Sleeper` for one nap. It sees no sample before its time."""

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        """Take the samples since the last step, as `samples.merged` orders them, and decide.

        This is called every `STEP_S` from the nap's start, with no blocks if none came.
        """

    def awake(self, now_s: float) -> Estimate:
        """The user has just proved to be awake: withdraw any onset."""
