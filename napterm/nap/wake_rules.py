"""Smart wake and the wake window: rules that ring early, by the depth of sleep."""

from collections.abc import Sequence

from napterm.detection.registry import make_detector
from napterm.model.estimate import Depth, Estimate
from napterm.model.naps import Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper

# Ringing before this share of the window has passed costs sleep, and spares no more deep sleep.
_PATIENCE = 0.7


class WakeRules:
    """Only `fusion` estimates depth, so it runs beside any other detector where that is needed."""

    def __init__(self, plan: Plan, sleeper: Sleeper) -> None:
        self.deep_sleep_near = False
        self._deep: float | None = None
        self._by_depth = plan.smart_wake and plan.wake_rule == "depth"
        self._beside = self._lorenz = None
        if plan.detector != "fusion" and (self._by_depth or plan.wake_window_s):
            self._beside = make_detector("fusion", plan, sleeper)
        if plan.smart_wake and plan.wake_rule == "lorenz":
            from napterm.detection.lorenz_rule import LorenzRule

            self._lorenz = LorenzRule()

    def step(self, now_s: float, blocks: Sequence[Block], estimate: Estimate) -> None:
        """Called after each step of the nap's detector, with the same samples."""
        settled = self._lorenz is not None and self._lorenz.step(now_s, blocks, estimate)
        if self._beside:
            estimate = self._beside.step(now_s, blocks)
        self._deep = estimate.deep
        self.deep_sleep_near = settled or (self._by_depth and estimate.depth is Depth.NEARING_DEEP)

    def awake(self) -> None:
        self.deep_sleep_near, self._deep = False, None

    def is_light(self, share_passed: float) -> bool:
        """The less of the window is left, the less likely a better moment is to come."""
        return self._deep is not None and self._deep < share_passed - _PATIENCE
