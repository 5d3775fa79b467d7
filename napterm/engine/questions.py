"""Sounds a nap's questions, and tells the nap whether they could be heard and answered."""

import math
from dataclasses import replace

import numpy as np

from napterm.alarm import tone
from napterm.alarm.ringer import Alarm
from napterm.clock import Clock
from napterm.control.script import Script
from napterm.engine.running_nap import RunningNap
from napterm.model.estimate import EPOCH_S, TOO_LATE_TO_ASK_S, Answer
from napterm.model.samples import BUTTON_EVERY_S, MUTE, UP, Button
from napterm.model.status import NapStatus
from napterm.sources import sim
from napterm.tasks import Tasks

_LATE_S = 8.0  # a tone that has not ended by then leaves too little time for the answer
_STALL_S = 7.0  # with no tick for this long, the engine would not have heard a press
_ASK_AGAIN_S = 20.0
_ARE_YOU_UP_DB = -12.0
_SIMULATED_ANSWER_S = 3.0


class Questions:
    """For one nap. With a `script`, check-ins make no sound."""

    def __init__(
        self, running: RunningNap, clock: Clock, alarm: Alarm, tasks: Tasks, script: Script | None
    ) -> None:
        self._running = running
        self._clock = clock
        self._alarm = alarm
        self._tasks = tasks
        self._script = script
        self._state: float | None = None
        self._fed_s = self._ticked_s = self._asked_up_s = -math.inf
        self._opened_s = self._heard_s = -math.inf  # the latest check-in, and the latest played
        self._resumed_s = -math.inf

    def report(self, button: float | None, *, dashboard: bool) -> None:
        """Feed the nap the one `Button` stream that it sees. Call this before it advances."""
        running, plan = self._running, self._running.nap.plan
        if not (running.nap.watching and (plan.check_ins or plan.tap_mode or plan.hold)):
            return
        now_s, state = round(running.elapsed_s + 0.001, 3), button
        if state is None and dashboard and (plan.check_ins or plan.tap_mode):
            state = UP
        if state is not None and plan.check_ins and self._mute(now_s):
            state = MUTE
        if now_s - self._ticked_s > _STALL_S * self._clock.speed:
            self._state = None
        while self._state is not None and self._fed_s + BUTTON_EVERY_S <= now_s:
            self._feed(self._fed_s + BUTTON_EVERY_S, self._state)
        if state is not None and state != self._state:
            self._feed(max(now_s, self._fed_s + 0.001), state)
        self._state, self._ticked_s = state, now_s

    def ask(self) -> None:
        running, nap, now_s = self._running, self._running.nap, self._running.elapsed_s
        if nap.asking_up and now_s - self._asked_up_s >= _ASK_AGAIN_S:
            self._asked_up_s = now_s
            self._tasks.start(self._alarm.play_tone(_ARE_YOU_UP_DB, tone.ARE_YOU_UP))
        if running.catching_up:
            self._resumed_s = now_s
        if running.catching_up or not (nap.watching and nap.plan.check_ins):
            return
        for check_in in nap.outcome.check_ins[-1:]:
            if check_in.answer is Answer.OPEN and check_in.time_s > self._opened_s:
                self._opened_s = check_in.time_s
                if self._script:
                    self._heard_s = check_in.time_s
                    self._tasks.start(self._simulate_answer(check_in.time_s))
                elif check_in.time_s > max(self._resumed_s, now_s - _LATE_S):
                    self._tasks.start(self._play(check_in.time_s))

    def explained(self, nap: NapStatus) -> NapStatus:
        """With the reason why no tone will come. That of a lost signal matters more."""
        if not (nap.asks and self._running.nap.watching) or nap.guessing:
            return nap
        if self._alarm.tone_problem and not self._script:
            return replace(nap, problem="No check-ins: the tone cannot be played.")
        if nap.nap_s <= TOO_LATE_TO_ASK_S:
            return replace(nap, problem="No check-ins: this nap is too short for them.")
        return nap

    def _mute(self, now_s: float) -> bool:
        unheard = self._heard_s < self._opened_s and _LATE_S < now_s - self._opened_s <= EPOCH_S
        return unheard or bool(self._alarm.tone_problem and not self._script)

    def _feed(self, time_s: float, state: float) -> None:
        self._fed_s = round(time_s, 3)
        self._running.feed(Button(np.array([self._fed_s]), np.array([state]), "button"))

    async def _play(self, time_s: float) -> None:
        played = await self._alarm.play_tone(self._running.record.sleeper.profile.tone_db)
        if played and self._running.elapsed_s - time_s <= _LATE_S:
            self._heard_s = time_s

    async def _simulate_answer(self, time_s: float) -> None:
        sleepers = [d.removeprefix("sim:") for d in self._running.devices if d.startswith("sim:")]
        if any(sim.answers(address, time_s) for address in sleepers):
            await self._clock.sleep(time_s + _SIMULATED_ANSWER_S - self._running.elapsed_s)
            self._running.tap()
