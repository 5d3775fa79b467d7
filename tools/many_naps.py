"""Run 10,000 seeded naps in which all goes wrong, and check that none misses its limit.

The nap, its detector, the gestures, the check-ins, the checkpoint's encoding and resuming are the
real ones. The clock, the speaker, the disk and the engine's loop are stand-ins.
"""

import argparse
import asyncio
import heapq
import math
import random
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from types import SimpleNamespace
from typing import Any, cast

import msgspec
import numpy as np

from napterm.engine.buttons import Buttons
from napterm.engine.questions import Questions
from napterm.engine.recovery import checkpoint
from napterm.engine.recovery.autosave import BATCH_S
from napterm.engine.recovery.resume import catch_up, resume
from napterm.engine.running_nap import RunningNap
from napterm.model.naps import Choices, Phase, Plan, make_plan
from napterm.model.samples import BUTTON_EVERY_S, HELD, UP, Block, Button, HeartRate
from napterm.model.sleeper import DETECTORS, Profile, Sleeper
from napterm.nap.nap import UP_ANSWER_S
from napterm.tasks import Tasks

LATE_S = 0.01
_SNOOZE_S = 20.0
_AFTER_LIMIT_S = 45.0
_STRAP, _BUTTON = "hr:strap", "button:remote"


class Missed(Exception):
    """A promise to the sleeper was broken."""


class Bedroom:
    """One nap. It is the clock, the speaker and the store too. Times count from lying down."""

    speed = 1.0

    def __init__(self, seed: int, seen: Counter[str]) -> None:
        self.dice, self.seen = random.Random(seed), seen
        self.time_s, self.booted_s = 0.0, -1000.0
        self.tone_problem: str | None = None
        self.plan = _plan(self.dice)
        self.due_s: float = self.plan.limit_s  # by when it must ring next
        self.rang = self.held = False
        self.asleep_s = self.plan.limit_s * self.dice.uniform(0, 1.1) ** 2
        self.lost_until_s = {_STRAP: self.dice.choice([0, math.inf]), _BUTTON: 0.0}
        self.events: list[tuple[float, int, Callable[[], object]]] = []
        self.order, self.tasks = count(), Tasks()
        self.stored: list[Block] = []
        self.back_s: float | None = None  # set while the engine is down
        self.up_after_s = self.dice.choice([0.0, 15.0])
        sleeper = Sleeper(Profile(are_you_up_min=self.up_after_s / 60))
        running = RunningNap.begin(cast(Any, self), self.plan, sleeper, self.now())
        running.devices = (_STRAP, _BUTTON)
        self._take_up(running)
        self.saves, self.saved_s = [checkpoint.encode(running)], 0.0

    def _take_up(self, running: RunningNap) -> None:
        me = cast(Any, self)
        self.running, self.buttons = running, Buttons(me)
        self.phase, self.snoozes = running.nap.phase, running.nap.outcome.snoozes
        self.questions = Questions(running, me, me, self.tasks, None)

    def now(self) -> float:
        return self.time_s - self.booted_s

    def wall(self) -> float:
        return 1.75e9 + self.time_s

    async def play_tone(self, *_: object) -> bool:
        self.seen["tones"] += 1
        if self.dice.random() < 0.3 if self.rang else self.time_s < self.asleep_s:
            self._after(self.dice.uniform(0.5, 12), partial(self._press, 0.2))
        return self.dice.random() > 0.1

    async def call(self, read: Callable[[Any], list[Block]]) -> list[Block]:
        return read(SimpleNamespace(samples=lambda _: list(self.stored)))

    async def live(self) -> None:
        end_s = self.plan.limit_s + _AFTER_LIMIT_S
        mishaps = (self._fidget, self._stick, self._lose, self._kill, self._command)
        for mishap in self.dice.choices(mishaps, (4, 1, 1, 2, 2), k=self.dice.randrange(12)):
            near_s = self.plan.limit_s + self.dice.uniform(-8, _AFTER_LIMIT_S / 2)
            self._after(self.dice.choice([self.dice.uniform(0, end_s), near_s]), mishap)
        self._after(0, self._beat)
        while not self.running.over and (self.time_s < end_s or self.due_s < math.inf):
            await self._next_moment()
        await self.tasks.cancel()
        if not self.rang:
            raise Missed("it ended before it rang")
        if failures := self.running.nap.watch.failures:
            raise Missed(f"its detector failed: {failures[0]!r}")
        outcome = self.running.nap.outcome
        self.seen.update([f"alarms by {outcome.alarm_reason}", *["snoozes"] * outcome.snoozes])
        self.seen.update(f"check-ins {check_in.answer}" for check_in in outcome.check_ins)
        self.seen["answers to are-you-up"] += self.running.over and self.up_after_s > 0

    async def _next_moment(self) -> None:
        """As in the engine, the nap says when to wake. The promise is checked apart from that."""
        wake_s = self.back_s
        if wake_s is None:
            in_s = (self.running.nap.next_change_s() or math.inf) - self.running.elapsed_s
            wake_s = self.time_s + max(in_s, 0) + 0.001
        self.time_s = min(wake_s, self.events[0][0])
        if self.time_s > self.due_s + LATE_S:
            raise Missed(f"it was due at {self.due_s:.2f} s, and was silent at {self.time_s:.2f} s")
        if self.back_s is not None and self.time_s >= self.back_s:
            await self._resume()
        self._tick()
        if self.events[0][0] <= self.time_s:
            heapq.heappop(self.events)[2]()
            self._tick()
        await asyncio.sleep(0)

    def _tick(self) -> None:
        if self.back_s is not None:
            return
        running, nap = self.running, self.running.nap
        self.questions.report(self.buttons.state(holding=self.plan.hold), dashboard=False)
        running.advance()
        self.questions.ask()
        changed = (nap.phase, nap.outcome.snoozes) != (self.phase, self.snoozes)
        if nap.phase is Phase.RINGING:
            self.rang, self.due_s = True, math.inf
            self.seen["rings after are-you-up"] += self.phase is Phase.RATING
        elif nap.phase is Phase.SNOOZED and changed:
            self.due_s = self.time_s + _SNOOZE_S
        elif running.ended and changed:
            self.seen["dismissals"] += 1
            self._expect_up()
        if changed or self.time_s >= self.saved_s + BATCH_S:
            self.saves, self.saved_s = [self.saves[-1], checkpoint.encode(running)], self.time_s
            self.stored += running.take_unsaved()
        self.phase, self.snoozes = nap.phase, nap.outcome.snoozes

    def _expect_up(self) -> None:
        """A dismissed alarm rings again, unless "Are you up?" is off or is answered."""
        self.due_s = self.time_s + self.up_after_s + UP_ANSWER_S

    def _after(self, seconds: float, event: Callable[[], object]) -> None:
        heapq.heappush(self.events, (self.time_s + seconds, next(self.order), event))

    def _reaches(self, device: str) -> bool:
        return self.back_s is None and self.time_s >= self.lost_until_s[device]

    def _beat(self) -> None:
        self._after(BUTTON_EVERY_S, self._beat)
        self._set_button(self.held)
        if self._reaches(_STRAP):
            bpm = (54 if self.time_s > self.asleep_s else 70) + self.dice.gauss(0, 1.5)
            self.running.sense(HeartRate(np.array([self.now()]), np.array([bpm]), _STRAP))

    def _set_button(self, held: bool) -> None:
        self.held = held
        if self._reaches(_BUTTON):
            block = Button(np.array([self.now()]), np.array([HELD if held else UP]), _BUTTON)
            self.buttons.take(block, self.running, _SNOOZE_S)

    def _press(self, length_s: float) -> None:
        self.seen["presses"] += 1
        self._set_button(True)
        self._after(length_s, partial(self._set_button, False))

    def _fidget(self) -> None:
        for index, length_s in enumerate(self.dice.choice([[0.2], [0.2], [3.0], [0.2] * 3])):
            self._after(index / 2, partial(self._press, length_s))

    def _stick(self) -> None:
        self.seen["stuck buttons"] += 1
        self._press(self.dice.uniform(11, 600))

    def _lose(self) -> None:
        self.seen["lost devices"] += 1
        device = self.dice.choice([_STRAP, _BUTTON])
        self.lost_until_s[device] = self.time_s + self.dice.uniform(1, 300)

    def _command(self) -> None:
        """`napterm awake` or `napterm snooze`, whichever fits."""
        nap, elapsed_s = self.running.nap, self.running.elapsed_s
        if self.back_s is None and nap.watching:
            nap.awake(round(elapsed_s, 3))
        elif self.back_s is None and not self.running.ended:
            nap.snooze(elapsed_s, _SNOOZE_S)

    def _kill(self) -> None:
        """Nothing can ring while the engine is down, so an alarm due then is due on its return."""
        if self.back_s is None:
            self.back_s = self.time_s + self.dice.uniform(3, 40)
            due_s = self.plan.limit_s if self.phase is Phase.RINGING else self.due_s
            self.due_s = max(due_s, self.back_s)

    async def _resume(self) -> None:
        """The last checkpoint may not have reached the disk, and the samples may be gone."""
        saved = msgspec.json.decode(self.dice.choice(self.saves), type=checkpoint.Checkpoint)
        self.seen["kills"] += 1
        if self.dice.random() < 0.3 or saved.began != self.running.began:
            self.seen["reboots"] += 1
            saved, self.booted_s = replace(saved, boot_id="the last"), self.time_s - 0.5
        if self.dice.random() < 0.2:
            self.stored = []
        self.back_s = None
        self._take_up(resume(cast(Any, self), saved))
        if self.running.ended:  # the question starts over
            self._expect_up()
        self._tick()
        if self.running.catching_up:
            await catch_up(self.running, cast(Any, self))


def _plan(dice: random.Random) -> Plan:
    """Most are short, to be cheap. Some are long enough to find sleep."""
    limit_min = dice.uniform(8, 25) if dice.random() < 0.08 else dice.uniform(0.3, 2)
    choices = Choices(limit_min * dice.uniform(0.2, 1.1) ** 2, limit_min)
    by_hand = [{"check_ins": True}] * 3 + [{"hold": True}, {"tap_mode": True}]
    way: Any = dice.choice([*by_hand, *({"detector": name} for name in DETECTORS)])
    return make_plan(replace(choices, **way), Profile())


async def run_naps(seeds: range) -> tuple[list[str], Counter[str]]:
    """What went wrong, and a count of all that happened."""
    misses, seen = [], Counter[str]()
    for seed in seeds:
        try:
            await Bedroom(seed, seen).live()
        except Missed as miss:
            misses.append(f"nap {seed}: {miss}")
    return misses, seen


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.many_naps", description=__doc__)
    parser.add_argument("--naps", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0, help="the first nap's seed")
    args = parser.parse_args()
    misses, seen = asyncio.run(run_naps(range(args.first, args.first + args.naps)))
    print(*(f"{times:8,} {what}" for what, times in sorted(seen.items())), *misses, sep="\n")
    print(f"{len(misses):,} of {args.naps:,} naps missed.")
    return int(bool(misses))


if __name__ == "__main__":
    sys.exit(main())
