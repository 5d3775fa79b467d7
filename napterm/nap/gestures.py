"""What the presses of one button mean. Someone may be lying on it, and it may stick."""

import math
from enum import Enum, auto

from napterm.model.naps import Phase

LONG_S = 2.0
STUCK_S = 10.0  # nobody means a press that lasts longer
QUICK_S = 2.5  # three presses begin within this
MOST_SNOOZES = 10

_ALARM = (Phase.RINGING, Phase.SNOOZED)
_WATCHING = (Phase.WAITING, Phase.SLEEPING)


class Gesture(Enum):
    START = auto()
    AWAKE = auto()
    SNOOZE = auto()
    DISMISS = auto()
    UP = auto()  # the answer to "Are you up?"


class Gestures:
    """A press is judged by the phase in which it began.

    Whatever cannot be taken back waits for the release, which a stuck button never gives.
    `snoozed` says that the gesture in hand began by snoozing the alarm.
    """

    def __init__(self) -> None:
        self.held_since_s: float | None = None
        self.snoozed = False
        self._on_release: Gesture | None = None
        self._quick_s: list[float] = []
        self._snoozed_s = -math.inf

    def see(
        self, time_s: float, held: bool, phase: Phase, *, snoozes: int = 0, asking: bool = False
    ) -> Gesture | None:
        """Take the button's state, changed or not. `asking` is for "Are you up?"."""
        if held and self.held_since_s is None:
            self.held_since_s = time_s
            return self._press(time_s, phase, snoozes, asking)
        if not held and self.held_since_s is not None:
            began_s, self.held_since_s = self.held_since_s, None
            return self._release(began_s, time_s - began_s, phase)
        return None

    def stuck(self, now_s: float) -> bool:
        return self.held_since_s is not None and now_s - self.held_since_s > STUCK_S

    def lost(self) -> None:
        """The button went out of reach, so the length of a press in hand is not known."""
        self._on_release = None

    def _press(self, time_s: float, phase: Phase, snoozes: int, asking: bool) -> Gesture | None:
        if phase in _ALARM:
            self._on_release = Gesture.DISMISS
            self._quick_s = [*(s for s in self._quick_s if time_s - s <= QUICK_S), time_s]
            if phase is Phase.RINGING and snoozes < MOST_SNOOZES:
                self._snoozed_s = time_s
                return Gesture.SNOOZE
            return None
        self._quick_s = []
        if phase in _WATCHING:
            self._on_release = None
            return Gesture.AWAKE
        self._on_release = Gesture.UP if asking else Gesture.START
        return None

    def _release(self, began_s: float, length_s: float, phase: Phase) -> Gesture | None:
        gesture, long = self._on_release, length_s >= LONG_S
        if length_s > STUCK_S or phase in _WATCHING:
            return None
        if gesture is Gesture.DISMISS:
            self.snoozed = began_s - self._snoozed_s <= QUICK_S
            return gesture if phase in _ALARM and (long or len(self._quick_s) >= 3) else None
        return gesture if phase not in _ALARM and (long or gesture is Gesture.UP) else None
