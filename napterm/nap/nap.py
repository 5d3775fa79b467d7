"""One nap's phases and countdown. Times are seconds from its start."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Self

from napterm.detection.base import STEP_S, Detector
from napterm.model.naps import AlarmReason, Ending, Outcome, Phase, Plan
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper
from napterm.nap.watch import Blind, Watch

SMART_WAKE_AFTER_S = 600.0
RING_S = 30 * 60.0
UP_ANSWER_S = 60.0
_SAME_COUNT_S = 60.0
_WORTH_HOLDING_S = 180.0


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
        self.up_check_s: float | None = None  # when "Are you up?" is, or began to be, asked
        self.asking_up = False
        self._up_after_s = sleeper.profile.are_you_up_min * 60
        self._ringing = False
        self._latency_s = sleeper.fusion.usual_latency_s
        self._held: Outcome | None = None
        self._held_s = 0.0  # when the held outcome was counted

    @property
    def phase(self) -> Phase:
        if self.outcome.ending is not None:
            taken = self.outcome.alarm_s is not None or self.outcome.ending is Ending.UP
            return Phase.RATING if taken else Phase.IDLE
        if self.rings_s is not None:
            return Phase.RINGING if self._ringing else Phase.SNOOZED
        return Phase.WAITING if self.outcome.onset_s is None else Phase.SLEEPING

    @property
    def watching(self) -> bool:
        return self.phase in (Phase.WAITING, Phase.SLEEPING)

    @property
    def paused(self) -> bool:
        """Whether the count stands still, because the user is awake again."""
        return self.watching and self.watch.estimate.paused and not self._held

    def due(self) -> tuple[float, AlarmReason]:
        """When and why the alarm will first ring if nothing changes."""
        plan, rules, now_s = self.plan, self.watch.rules, self.watch.stepped_s
        times = [(plan.limit_s, AlarmReason.LIMIT)]
        if self._counts(self.outcome):
            # A count that was never sure rings no sooner than a plain timer would.
            sure = self.outcome.detected_s is not None or self.outcome.guessed
            zero_s = self._zero_s if sure else max(self._zero_s, self._latency_s)
            times.insert(0, (zero_s + plan.nap_s, AlarmReason.TIMER))
        if rules and self.outcome.onset_s is not None and not self.paused:
            if rules.deep_sleep_near:
                times.append((self._zero_s + SMART_WAKE_AFTER_S, AlarmReason.DEEP_SLEEP))
            left_s = min(times[:2])[0] - now_s
            # Where the limit cuts the nap short, the window shrinks in step.
            window_s = plan.wake_window_s * (now_s - self._zero_s + left_s) / plan.nap_s
            if 0 < left_s <= window_s and rules.is_light(1 - left_s / window_s):
                times.append((now_s, AlarmReason.LIGHT_SLEEP))
        time_s, reason = min(times, key=lambda pair: pair[0])
        return max(time_s, now_s), reason

    def _counts(self, outcome: Outcome) -> bool:
        """Sleep that was never sure enough to announce still ends the nap once it adds up."""
        half_slept = (outcome.slept_s or 0) >= self.plan.nap_s / 2
        return outcome.onset_s is not None or outcome.guessed or half_slept

    @property
    def _zero_s(self) -> float:
        """When sleep would have begun, had all that is counted come in one piece."""
        if self._held:
            return self._held_s - (self._held.slept_s or 0)
        return self.watch.stepped_s - self.watch.slept_s

    @property
    def next_ring_s(self) -> float:
        """When the alarm will ring as things stand, or began to if it is ringing."""
        return self.due()[0] if self.rings_s is None else self.rings_s

    def next_change_s(self) -> float | None:
        """The next time at which `advance` has something to do."""
        if self.watching:
            return min(self.due()[0], self.watch.next_step_s)
        if self.up_check_s is not None:
            return self.up_check_s + UP_ANSWER_S * self.asking_up
        if self.rings_s is None or self.outcome.ending is not None:
            return None
        return self.rings_s if self.phase is Phase.SNOOZED else self.rings_s + self.ring_for_s

    def feed(self, block: Block) -> Block | None:
        """Queue samples, and return the part that was taken."""
        return self.watch.feed(block) if self.watching else None

    def advance(self, now_s: float) -> None:
        """However late this is called, an alarm that has come due gets its full time to ring."""
        if self.up_check_s is not None:
            self._ask_if_up(now_s, self.up_check_s)
        elif self.phase is Phase.RINGING:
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

    def uncount_snooze(self) -> None:
        """The last snooze was only the start of a dismissal."""
        self.outcome = replace(self.outcome, snoozes=max(self.outcome.snoozes - 1, 0))

    def end(self, now_s: float, ending: Ending) -> None:
        self.outcome = replace(self.outcome, ended_s=now_s, ending=ending)
        self.confirm_up()
        if ending is Ending.DISMISSED and self._up_after_s > 0:
            self.up_check_s = now_s + self._up_after_s

    def get_up(self, now_s: float) -> None:
        """The user is up. Before the alarm, that ends the nap with the sleep counted so far."""
        self.advance(now_s)
        if self.outcome.ending is None:
            self.end(now_s, Ending.UP if self.watching else Ending.DISMISSED)
        self.confirm_up()

    def confirm_up(self) -> None:
        self.up_check_s, self.asking_up = None, False

    @classmethod
    def resumed(
        cls,
        plan: Plan,
        sleeper: Sleeper,
        outcome: Outcome,
        rings_s: float | None,
        saved_s: float = 0.0,
    ) -> Self:
        """An interrupted nap. It keeps its deadline at once, and detects again after `adopt`.

        The count that it had at `saved_s` runs on until the detector has found as much sleep, or
        the user proves awake. So lost samples cannot delay the alarm.
        """
        nap = cls(replace(plan, smart_wake=False, wake_window_s=0), sleeper, Blind())
        nap.plan, nap.outcome, nap.rings_s = plan, outcome, rings_s
        if outcome.slept_s is None and outcome.onset_s is not None:
            nap._held, nap._held_s = outcome, outcome.onset_s
        elif nap._counts(outcome) or (outcome.slept_s or 0) >= _WORTH_HOLDING_S:
            nap._held, nap._held_s = outcome, saved_s // STEP_S * STEP_S
        return nap

    def adopt(self, watch: Watch) -> None:
        """Go on with a watch that has been through this nap's saved samples."""
        if self.watching:
            self.watch = watch
            then = [moment.slept_s for moment in watch.timeline if moment.time_s == self._held_s]
            held_s = self._held.slept_s if self._held else None
            if held_s is not None and then and then[0] >= max(held_s - _SAME_COUNT_S, held_s / 2):
                self._held = None
            self._follow_estimate()

    def _ask_if_up(self, now_s: float, due_s: float) -> None:
        """A question that comes late still gets its full time. Unanswered, the nap is not over."""
        if not self.asking_up and now_s >= due_s:
            self.up_check_s, self.asking_up = now_s, True
        elif now_s >= due_s + UP_ANSWER_S:
            self.confirm_up()
            self.outcome = replace(self.outcome, ended_s=None, ending=None)
            self.rings_s, self._ringing = now_s, True

    def _step_or_ring(self) -> None:
        due_s, reason = self.due()
        if due_s <= self.watch.next_step_s:
            self.rings_s = due_s
            running = self._counts(self.outcome) and (
                reason is AlarmReason.TIMER or not self.paused
            )
            slept_s = due_s - self._zero_s if running else self.outcome.slept_s
            self.outcome = replace(
                self.outcome, alarm_s=due_s, alarm_reason=reason, slept_s=slept_s or 0.0
            )
        else:
            self.watch.step()
            self._follow_estimate()

    def _follow_estimate(self) -> None:
        estimate, now_s, found_s = self.watch.estimate, self.watch.stepped_s, self.watch.slept_s
        if found_s and now_s - found_s <= self._zero_s + _SAME_COUNT_S:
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
            check_ins=estimate.check_ins or self.outcome.check_ins,
            slept_s=max(now_s - self._zero_s, 0),
            guessed=self._held.guessed if self._held else estimate.guessing,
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
