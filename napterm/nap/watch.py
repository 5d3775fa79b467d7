"""Feeds samples to a detector on a fixed grid, and contains its failures."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import msgspec

from napterm.detection.base import STEP_S, Detector
from napterm.detection.registry import make_detector
from napterm.model import samples
from napterm.model.estimate import EPOCH_S, Estimate
from napterm.model.naps import Moment, Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper
from napterm.nap.wake_rules import WakeRules


class Blind:
    """Stands in for the detector of a nap that is being resumed."""

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        return Estimate()

    def awake(self, now_s: float) -> Estimate:
        return Estimate()


class Watch:
    """A step at time t sees exactly the samples stamped up to t, so chunking changes nothing.

    A detector or wake rule that raises is dropped and its exception kept in `failures`. The last
    estimate then stands, so a countdown that has begun goes on.
    """

    def __init__(self, plan: Plan, sleeper: Sleeper, detector: Detector | None = None) -> None:
        self.estimate = Estimate()
        self.rules: WakeRules | None = None
        self.timeline: list[Moment] = []
        self.failures: list[Exception] = []
        self.stepped_s = 0.0
        self._problems: Counter[str | None] = Counter()  # of the steps that had samples
        self._pending: list[Block] = []
        self._detector = detector
        self._chances: list[float] = []
        self._estimated_s = 0.0
        try:
            self._detector = detector or make_detector(plan.detector, plan, sleeper)
            self.rules = WakeRules(plan, sleeper)
        except Exception as error:
            self._fail(error)

    @property
    def next_step_s(self) -> float:
        return self.stepped_s + STEP_S

    @property
    def slept_s(self) -> float:
        """The sleep counted by the latest step."""
        estimate = self.estimate
        if estimate.slept_s is not None:
            return estimate.slept_s + max(self.stepped_s - self._estimated_s, 0)
        return 0.0 if estimate.onset_s is None else max(self.stepped_s - estimate.onset_s, 0)

    def chances(self) -> list[float]:
        """The chance of sleep in every epoch so far: 0 or 1 from a detector that has only onset."""
        if self._chances:
            return list(self._chances)
        onset_s = self.estimate.onset_s
        ends_s = (EPOCH_S * (epoch + 1) for epoch in range(int(self.stepped_s // EPOCH_S)))
        return [float(onset_s is not None and end_s > onset_s) for end_s in ends_s]

    def feed(self, block: Block) -> Block | None:
        """Queue samples and return the part taken: those that missed their step are dropped."""
        too_late_s = self.stepped_s or -1e-9
        if samples.size(block) and samples.first_s(block) <= too_late_s:
            block = samples.split(block, too_late_s)[1]
        if not samples.size(block):
            return None
        self._pending.append(block)
        return block

    def step(self) -> None:
        now_s = self.stepped_s = self.next_step_s
        try:
            due, self._pending = samples.take(self._pending, now_s)
            blocks = samples.merged(due)
        except Exception as error:  # a driver's malformed block
            blocks, self._pending = [], []
            self.failures.append(error)
        self._ask(lambda detector: detector.step(now_s, blocks))
        try:
            if self.rules:
                self.rules.step(now_s, blocks, self.estimate)
        except Exception as error:
            self.rules = None
            self.failures.append(error)
        estimate = self.estimate
        if blocks:
            self._problems[estimate.problem] += 1
        self.timeline.append(
            Moment(now_s, estimate.state, estimate.confidence, estimate.depth, self.slept_s)
        )

    @property
    def lasting_problem(self) -> str | None:
        """What kept the detector from working for most of the time that there were samples."""
        return self._problems.most_common(1)[0][0] if self._problems else self.estimate.problem

    def awake(self, now_s: float) -> None:
        self.estimate = Estimate(problem=self.estimate.problem)
        if self.rules:
            self.rules.awake()
        self._ask(lambda detector: detector.awake(now_s))

    def _ask(self, question: Callable[[Detector], Estimate]) -> None:
        try:
            if self._detector:
                self.estimate = _storable(question(self._detector))
                self._estimated_s = self.stepped_s
                if revised := self.estimate.chances:
                    self._chances[int(self.stepped_s // EPOCH_S) - len(revised) :] = revised
        except Exception as error:
            self._detector = None
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        self.failures.append(error)
        if not self._detector:
            self.estimate = replace(
                self.estimate,
                paused=False,
                problem="Sleep detection has failed. The alarm will still ring.",
            )


def _storable(estimate: Estimate) -> Estimate:
    """Raises on a value such as NaN, which could neither be counted down from nor saved."""
    stored = msgspec.json.decode(msgspec.json.encode(estimate, enc_hook=float), type=Estimate)
    if stored.onset_s is None and estimate.onset_s is not None:
        raise ValueError(f"an onset of {estimate.onset_s}")
    if stored.slept_s is None and estimate.slept_s is not None:
        raise ValueError(f"a count of {estimate.slept_s}")
    return stored
