"""Turns the buttons' samples into what they do to a nap, and knows which could be pressed."""

import math
from collections import defaultdict

from napterm.clock import Clock
from napterm.engine.running_nap import RunningNap
from napterm.model.naps import Ending, Phase
from napterm.model.samples import BUTTON_EVERY_S, HELD, UP, Button
from napterm.nap.gestures import Gesture, Gestures

_GONE_S = 1.5 * BUTTON_EVERY_S


def is_button(device: str) -> bool:
    return device.startswith("button:")


class Buttons:
    """Each button has its own gestures, so one that sticks does not block another."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._gestures: dict[str, Gestures] = defaultdict(Gestures)
        self._seen_s: dict[str, float] = {}

    def take(self, block: Button, running: RunningNap | None, snooze_s: float) -> bool:
        """Act on the nap. Returns True if the user asks for a new one."""
        gestures, start = self._gestures[block.source], False
        for time_s, state in zip(block.time_s.tolist(), block.state.tolist(), strict=True):
            if time_s - self._seen_s.get(block.source, -math.inf) > _GONE_S:
                gestures.lost()
            self._seen_s[block.source] = time_s
            if running:
                nap = running.nap
                snoozes, asking = nap.outcome.snoozes, nap.asking_up
                meant = gestures.see(
                    time_s, state == HELD, nap.phase, snoozes=snoozes, asking=asking
                )
                _act(running, meant, snooze_s, gestures.snoozed)
            else:
                meant = gestures.see(time_s, state == HELD, Phase.IDLE)
            start |= meant is Gesture.START and (not running or running.over)
        return start

    def state(self, *, holding: bool) -> float | None:
        """None if no press could arrive. Unless the user is `holding`, a stuck button is gone."""
        now = self._clock.now()
        held = [
            gestures.held_since_s is not None
            for source, gestures in self._gestures.items()
            if now - self._seen_s[source] <= _GONE_S and (holding or not gestures.stuck(now))
        ]
        return None if not held else HELD if any(held) else UP


def _act(running: RunningNap, gesture: Gesture | None, snooze_s: float, snoozed: bool) -> None:
    nap, now_s = running.nap, round(running.elapsed_s, 3)
    match gesture:
        case Gesture.AWAKE if nap.plan.detector == "fusion":
            running.tap()
        case Gesture.AWAKE:
            nap.awake(now_s)
        case Gesture.SNOOZE:
            nap.snooze(now_s, snooze_s)
        case Gesture.DISMISS:
            if snoozed:
                nap.uncount_snooze()
            nap.end(now_s, Ending.DISMISSED)
        case Gesture.UP:
            nap.confirm_up()
