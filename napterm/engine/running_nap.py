"""A nap in real time: it ties a `Nap` to the clock, and gathers what must be saved."""

import math
import uuid
from dataclasses import replace
from datetime import datetime
from typing import Self

import numpy as np

from napterm.clock import Clock
from napterm.model import samples
from napterm.model.estimate import Answer, CheckIn, SleepState
from napterm.model.naps import Ending, NapRecord, Phase, Plan
from napterm.model.samples import Block, Eeg, Taps
from napterm.model.sleeper import Sleeper
from napterm.model.status import NapStatus
from napterm.model.story import Story
from napterm.nap.nap import Nap
from napterm.nap.storyteller import Storyteller
from napterm.nap.watch import Watch

MISSED_AFTER_S = 2 * 3600.0
# Some sensors send their samples in batches, seconds late. All are stamped this much later than
# they were measured, so that each is in time for the same step in a live nap as in its replay.
SETTLE_S = 5.0
_CLOCK_JUMP_S = 2.0


class RunningNap:
    """`began` is the nap's start on the monotonic clock, which means nothing after a reboot.

    `trust_wall` is set after one, when the wall clock alone knows how long the machine was off,
    and may learn it only later from a time server.
    """

    def __init__(self, clock: Clock, record: NapRecord, nap: Nap, began: float) -> None:
        self.nap = nap
        self.taps = 0
        self.rating_skipped = False
        self.catching_up = False  # the detector is going through the saved samples
        self._clock = clock
        self._record = record
        self.began = began
        self.trust_wall = False
        self._interrupted_s = 0.0
        self._tapped_s = -math.inf
        self._unsaved: list[Block] = []
        self._teller, self._told_by = Storyteller(), nap.watch
        nap.ring_for_s *= clock.speed

    @classmethod
    def begin(cls, clock: Clock, plan: Plan, sleeper: Sleeper, began: float) -> Self:
        started_at = clock.wall() - (clock.now() - began) / clock.speed
        offset = datetime.fromtimestamp(started_at).astimezone().utcoffset()
        utc_offset_s = int(offset.total_seconds()) if offset else 0
        record = NapRecord(uuid.uuid4().hex, started_at, utc_offset_s, plan, sleeper)
        return cls(clock, record, Nap(plan, sleeper), began)

    def go_on(self, interrupted_s: float, *, trust_wall: bool) -> None:
        """Carry on after no engine has run since `interrupted_s`, unless that is too long ago."""
        self._interrupted_s, self.trust_wall = interrupted_s, trust_wall
        self._follow_wall_clock()
        self._miss_if_stale()

    @property
    def elapsed_s(self) -> float:
        return self._clock.now() - self.began

    @property
    def record(self) -> NapRecord:
        return replace(self._record, outcome=self.nap.outcome)

    @property
    def devices(self) -> tuple[str, ...]:
        return self._record.devices

    @devices.setter
    def devices(self, devices: tuple[str, ...]) -> None:
        simulated = self._record.simulated or any(d.startswith("sim:") for d in devices)
        self._record = replace(self._record, devices=devices, simulated=simulated)

    @property
    def ended(self) -> bool:
        return self.nap.outcome.ending is not None

    @property
    def over(self) -> bool:
        """Ended, with no "Are you up?" to come that could make it ring again."""
        return self.ended and self.nap.up_check_s is None

    def up_check_in_s(self) -> float | None:
        due_s = self.nap.up_check_s
        return None if due_s is None else round(max(0.0, due_s - self.elapsed_s), 2)

    def advance(self) -> None:
        self._follow_wall_clock()
        self.nap.advance(self.elapsed_s)

    def rings_in_s(self) -> float | None:
        return None if self.ended else max(0.0, self.nap.next_ring_s - self.elapsed_s)

    def sense(self, block: Block) -> None:
        """Take a sensor's samples, which are stamped on the engine's clock."""
        if block.source in self.devices:
            settle_s = max(SETTLE_S, self._clock.speed / 2)
            self.feed(_on_grid(samples.shifted(block, settle_s - self.began)))

    def tap(self) -> None:
        self.taps += 1
        if not self.catching_up:  # or the detector will never see it
            self._tapped_s = self.elapsed_s
        self.feed(Taps(np.array([round(self.elapsed_s + 0.001, 3)]), "keyboard"))

    def feed(self, block: Block) -> None:
        if not self.catching_up and (taken := self.nap.feed(block)):
            self._unsaved.append(taken)
            self._teller.add(taken)

    def narrate(self) -> None:
        self._teller.advance(self._told_by.stepped_s)

    def retell(self, teller: Storyteller, watch: Watch) -> None:
        """Go on with a story and a watch that have been through this nap's saved samples."""
        self._teller, self._told_by = teller, watch

    def story(self) -> Story:
        return self._teller.story(self._told_by.chances())

    def take_unsaved(self) -> list[Block]:
        blocks, self._unsaved = self._unsaved, []
        return blocks

    def status(self) -> NapStatus:
        plan, outcome, estimate = self.nap.plan, self.nap.outcome, self.nap.watch.estimate
        slept_s, paused = self._count()
        return NapStatus(
            uid=self._record.uid,
            started_at=round(self._record.started_at, 3),
            elapsed_s=round(self.elapsed_s, 2),
            nap_s=plan.nap_s,
            limit_s=plan.limit_s,
            detector=plan.detector,
            smart_wake=plan.smart_wake,
            tap_mode=plan.tap_mode,
            state=estimate.state if outcome.onset_s is None else SleepState.ASLEEP,
            confidence=round(outcome.confidence, 3),
            detected_s=outcome.detected_s,
            onset_s=outcome.onset_s,
            onset_range_s=outcome.onset_range_s,
            depth=estimate.depth,
            threshold_bpm=estimate.threshold_bpm,
            evidence=outcome.evidence,
            problem=estimate.problem if self.nap.phase is not Phase.RATING else None,
            alarm_s=outcome.alarm_s,
            alarm_reason=outcome.alarm_reason,
            snoozes=outcome.snoozes,
            taps=self.taps,
            ending=outcome.ending,
            ended_s=outcome.ended_s,
            wake_window_s=plan.wake_window_s,
            slept_s=round(slept_s, 2),
            paused=paused,
            guessing=outcome.guessed,
            asks=plan.check_ins,
            hold=plan.hold,
            check_ins=tuple(map(self._as_answered, outcome.check_ins)),
            plain_timer=self.record.plain_timer,
        )

    def _as_answered(self, check_in: CheckIn) -> CheckIn:
        """The detector learns of a tap only at its next step."""
        answered = check_in.answer is Answer.OPEN and self._tapped_s >= check_in.time_s
        return replace(check_in, answer=Answer.ANSWERED) if answered else check_in

    def _count(self) -> tuple[float, bool]:
        """The sleep counted, which runs on between the detector's steps, and whether it stands."""
        outcome, watch = self.nap.outcome, self.nap.watch
        slept_s = outcome.slept_by(outcome.alarm_s or watch.stepped_s)
        if not self.nap.watching:
            return slept_s, False
        paused = self.nap.paused
        if slept_s and not paused and (outcome.onset_s is not None or outcome.guessed):
            slept_s += max(0.0, self.elapsed_s - watch.stepped_s)
        return slept_s, paused

    def _follow_wall_clock(self) -> None:
        """A jump of the wall clock moves the stated start, never the alarm.

        After a reboot, though, a jump forward is news of how long the machine was off.
        """
        started_at = self._clock.wall() - self.elapsed_s / self._clock.speed
        jump_s = started_at - self._record.started_at
        if self.trust_wall and jump_s > _CLOCK_JUMP_S:
            self.began -= jump_s
            if self.nap.phase is Phase.RINGING:  # it keeps its full time
                self.nap.rings_s = self.nap.next_ring_s + jump_s
            self._miss_if_stale()
        elif not self.trust_wall and abs(jump_s) > _CLOCK_JUMP_S:
            self._record = replace(self._record, started_at=started_at)

    def _miss_if_stale(self) -> None:
        if not self.ended and self.elapsed_s > self.nap.next_ring_s + MISSED_AFTER_S:
            self.nap.end(self._interrupted_s, Ending.MISSED)
        elif self.elapsed_s > (self.nap.up_check_s or math.inf) + MISSED_AFTER_S:
            self.nap.confirm_up()


def _on_grid(block: Block) -> Block:
    """Times that exported files can hold exactly."""
    if isinstance(block, Eeg):
        return replace(block, start_s=round(block.start_s * block.rate_hz) / block.rate_hz)
    return replace(block, time_s=np.round(block.time_s, 3))
