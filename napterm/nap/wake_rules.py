"""Smart wake: rules that say when deep sleep is near."""

from collections.abc import Sequence
from typing import Protocol

from napterm.detection.registry import make_detector
from napterm.model.estimate import Depth, Estimate
from napterm.model.naps import Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper


class WakeRule(Protocol):
    def step(self, now_s: float, blocks: Sequence[Block], estimate: Estimate) -> bool:
        """Called after each step of the nap's detector, with the same samples."""


class DepthRule:
    """Follows the depth estimate. Only `fusion` has one, so it runs beside any other detector."""

    def __init__(self, plan: Plan, sleeper: Sleeper) -> None:
        self._beside = None if plan.detector == "fusion" else make_detector("fusion", plan, sleeper)

    def step(self, now_s: float, blocks: Sequence[Block], estimate: Estimate) -> bool:
        if self._beside:
            estimate = self._beside.step(now_s, blocks)
        return estimate.depth is Depth.NEARING_DEEP


def make_wake_rule(plan: Plan, sleeper: Sleeper) -> WakeRule:
    if plan.wake_rule == "lorenz":
        from napterm.detection.lorenz_rule import LorenzRule

        return LorenzRule()
    return DepthRule(plan, sleeper)
