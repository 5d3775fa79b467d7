"""One nap's phases and countdown. Times are seconds from its start."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Self

from napterm.detection.base import Detector
from napterm.model.naps import AlarmReason, Ending, Outcome, Phase, Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper
from napterm.nap.watch import Blind, Watch

SMART_WAKE_AFTER_S = 600.0
RING_S = 30 * 60.0
_SAME_ONSET_S = 60.0


class Nap:
    """Feed it samples, `advance` it in time, and read `phase` and `outcome`.

    The decisions depend on the timestamps alone, not on how often `advance` is called.
    """

    def __init__(self, plan: Plan, sleeper: Sleeper, detector: Detector | None = None) -> None:
        self.plan = plan
        self.watch = Watch(plan, sleeper, detector)
        self.outcome = Outcome()
        self.rings_s: float | None = None  # once the alarm has rung: its present or next start
        self.ring_for_s = RING_S
        self._ringing = False
        self._held: Outcome | None = None

    @property
    def phase(self) -> Phase:
        if self.outcome.ending is not None:
            return Phase.RATING if self.outcome.alarm_s is not None else Phase.IDLE
        if self.rings_s is not None:
            return Phase.RINGING if self._ringing else Phase.SNOOZED
        return Phase.WAITING if self.outcome.onset_s is None else Phase.SLEEPING

    @property
    def watching(self) -> bool:
        return self.phase in (Phase.WAITING, Phase.SLEEPING)

    def due(self) -> tuple[float, AlarmReason]:
        """When and why the alarm will first ring if nothing changes."""
        times = [(self.plan.limit_s, AlarmReason.LIMIT)]
        if (onset_s := self.outcome.onset_s) is not None:
            times.insert(0, (onset_s + self.plan.nap_s, AlarmReason.TIMER))
            if self.watch.deep_sleep_near:
                times.append((onset_s + SMART_WAKE_AFTER_S, AlarmReason.DEEP_SLEEP))
        time_s, reason = min(times, key=lambda pair: pair[0])
        return max(time_s, self.watch.stepped_s), reason

    @property
    def next_ring_s(self) -> float:
        """When the alarm will ring as things stand, or began to if it is ringing."""
        return self.due()[0] if self.rings_s is None else self.rings_s

    def next_change_s(self) -> float | None:
        """The next time at which `advance` has something to do."""
        if self.watching:
            return min(self.due()[0], self.watch.next_step_s)
        if self.rings_s is None or self.outcome.ending is not None:
            return None
        return self.rings_s if self.phase is Phase.SNOOZED else self.rings_s + self.ring_for_s

    def feed(self, block: Block) -> Block | None:
        """Queue samples, and return the part that was taken."""
        return self.watch.feed(block) if self.watching else None

    def advance(self, now_s: float) -> None:
        """However late this is called, an alarm that has come due gets its full time to ring."""
        if self.phase is Phase.RINGING:
            if self.rings_s is not None and now_s >= self.rings_s + self.ring_for_s:
                self.end(now_s, Ending.UNANSWERED)
        else:
            while self.watching and min(self.due()[0], self.watch.next_step_s) <= now_s:
                self._step_or_ring()
            if self.rings_s is not None and self.rings_s <= now_s:
                self.rings_s, self._ringing = now_s, True

    def awake(self, now_s: float) -> None:
        """The user says "I'm still awake": the countdown starts over."""
        self.advance(now_s)
        if self.watching:
            self._held = None
            self.outcome = replace(self.outcome, awake_s=(*self.outcome.awake_s, now_s))
            self.watch.awake(now_s)
            self._follow_estimate()

    def snooze(self, now_s: float, snooze_s: float) -> None:
        self.advance(now_s)
        if self.phase in (Phase.RINGING, Phase.SNOOZED):
            self.rings_s, self._ringing = now_s + snooze_s, False
            self.outcome = replace(self.outcome, snoozes=self.outcome.snoozes + 1)

    def end(self, now_s: float, ending: Ending) -> None:
        self.outcome = replace(self.outcome, ended_s=now_s, ending=ending)

    @classmethod
    def resumed(cls, plan: Plan, sleeper: Sleeper, outcome: Outcome, rings_s: float | None) -> Self:
        """An interrupted nap. It keeps its deadline at once, and detects again after `adopt`.

        Its onset is held until the detector finds it again, or an earlier one, or the user proves
        awake. So lost samples cannot delay the alarm.
        """
        nap = cls(replace(plan, smart_wake=False), sleeper, Blind())
        nap.plan, nap.outcome, nap.rings_s = plan, outcome, rings_s
        nap._held = outcome if outcome.onset_s is not None else None
        return nap

    def adopt(self, watch: Watch) -> None:
        """Go on with a watch that has been through this nap's saved samples."""
        if self.watching:
            self.watch = watch
            self._follow_estimate()

    def _step_or_ring(self) -> None:
        due_s, reason = self.due()
        if due_s <= self.watch.next_step_s:
            self.rings_s = due_s
            self.outcome = replace(self.outcome, alarm_s=due_s, alarm_reason=reason)
        else:
            self.watch.step()
            self._follow_estimate()

    def _follow_estimate(self) -> None:
        estimate = self.watch.estimate
        held_s, found_s = self._held.onset_s if self._held else None, estimate.onset_s
        if held_s is not None and found_s is not None and found_s <= held_s + _SAME_ONSET_S:
            self._held = None
        belief = self._held or estimate
        detected_s = self.outcome.detected_s
        if detected_s is None and belief.onset_s is not None:
            detected_s = self.watch.stepped_s
        self.outcome = replace(
            self.outcome,
            detected_s=detected_s,
            onset_s=belief.onset_s,
            onset_range_s=belief.onset_range_s if belief.onset_s is not None else None,
            confidence=belief.confidence,
            evidence=belief.evidence,
            baselines=estimate.baselines,
            warnings=tuple(f"Sleep detection failed: {e!r}" for e in self.watch.failures[:3]),
        )


def replay(
    plan: Plan,
    sleeper: Sleeper,
    blocks: Iterable[Block],
    awake_s: Iterable[float] = (),
    *,
    until_s: float | None = None,
    detector: Detector | None = None,
) -> Nap:
    """Run recorded samples through a nap, as far as its alarm or `until_s`."""
    nap = Nap(plan, sleeper, detector)
    for block in blocks:
        nap.feed(block)
    end_s = plan.limit_s if until_s is None else until_s
    for stop_s, pressed in [*((s, True) for s in sorted(awake_s) if s <= end_s), (end_s, False)]:
        while nap.watching and (change_s := nap.next_change_s()) is not None and change_s <= stop_s:
            nap.advance(change_s)
        if pressed and nap.watching:
            nap.awake(stop_s)
    return nap
