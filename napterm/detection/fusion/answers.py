"""Evidence from the button: faint tones that are answered or missed, and holding it down."""

from collections.abc import Collection, Sequence

import numpy as np

from napterm.detection.fusion.witness import Testimony
from napterm.model.estimate import EPOCH_S, TOO_LATE_TO_ASK_S, Answer, CheckIn
from napterm.model.samples import BUTTON_EVERY_S, HELD, MUTE, Block, Button, Floats

# The share of tones that are answered in each of the chain's states (Ogilvie and Wilkinson, 1988).
ANSWERS = np.array([0.94, 0.25, 0.016, 0.94])
_HOLDS = np.array([1, 0.05, 0.01, 1])
_LETS_GO = np.array([0.05, 1, 1, 0.05])
# It asks once the doubt since the last tone adds up to this many epochs of complete doubt.
_DOUBT, _NO_DOUBT = 3.3, 0.03
# Until sleep is announced, a miss or this chance of sleep is followed up a minute later.
_LIKELY, _MISSES_FOLLOWED_UP = 0.9, 2
_NO_BUTTON = "Nothing can answer a tone. Connect the button, or keep the dashboard open."
_NO_TONE = "The tone could not be played. Check the speaker with `napterm doctor`."


class Presence:
    """What the `Button` samples of the last epoch say. Naps of format 1 have none."""

    def __init__(self) -> None:
        self.known = self.present = self.unbroken = False
        self.mute = self.held = self.was_held = False

    def hear(self, end_s: float, blocks: Sequence[Block]) -> None:
        buttons = [block for block in blocks if isinstance(block, Button)]
        times_s = np.sort(np.concatenate([[end_s - EPOCH_S, end_s], *(b.time_s for b in buttons)]))
        there = np.diff(times_s) <= 2 * BUTTON_EVERY_S
        self.known |= bool(buttons)
        self.present, self.unbroken = bool(there[-1]), bool(there.all())
        self.mute = any(MUTE in button.state for button in buttons)
        self.held = any(HELD in button.state for button in buttons)
        self.was_held |= self.held


def holding(presence: Presence) -> Testimony:
    if presence.held:
        return Testimony(
            likelihood=_HOLDS, reasons=(("you are holding the button", -np.inf),), firm=False
        )
    if not presence.was_held:
        return Testimony(problem="Hold the button down for as long as you are awake.")
    if not presence.unbroken:
        return Testimony(problem="The button is gone. Press it to wake it.")
    return Testimony(likelihood=_LETS_GO, reasons=(("you let go of the button", 3.0),))


class Asker:
    """Decides when to play a tone, and what came of it. A tone opens an epoch."""

    def __init__(self, nap_s: float) -> None:
        self.check_ins: tuple[CheckIn, ...] = ()
        self._nap_s = nap_s
        self._misses = 0

    @property
    def is_open(self) -> bool:
        return bool(self.check_ins) and self.check_ins[-1].answer is Answer.OPEN

    def tapped(self) -> bool:
        """Whether that answered a tone."""
        self._misses = 0
        if answers := self.is_open:
            self._close(Answer.ANSWERED)
        return answers

    def hear(self, presence: Presence) -> Testimony:
        """Sleep is announced only after a miss, since anyone awake would have answered."""
        likelihood = np.ones(len(ANSWERS))
        if self.is_open and presence.unbroken and not presence.mute and not presence.held:
            self._close(Answer.MISSED)
            self._misses += 1
            likelihood = 1 - ANSWERS
        elif self.is_open:
            self._close(Answer.VOID)
        if not presence.present:
            return Testimony(problem=_NO_BUTTON)
        if not self.check_ins:
            return Testimony(likelihood=likelihood, firm=False)
        if self.check_ins[-1].answer is Answer.VOID:
            return Testimony(problem=_NO_TONE if presence.mute else _NO_BUTTON)
        if not self._misses:
            return Testimony(likelihood=likelihood, reasons=(("you answered", -3.0),), firm=False)
        missed = "the last tone" if self._misses == 1 else f"the last {self._misses} tones"
        return Testimony(likelihood=likelihood, reasons=((f"you missed {missed}", 3.0),))

    def consider(
        self, chances: Floats, slept_s: float, tapped: Collection[int], *, asleep: bool
    ) -> None:
        """Ask now, if what has happened since the user was last asked or heard from is in doubt."""
        asked = [round(check_in.time_s / EPOCH_S) for check_in in self.check_ins[-1:]]
        since = chances[max([-1, *asked, *tapped]) + 1 :]
        doubt = (4 * since * (1 - since) - _NO_DOUBT).clip(0).sum()
        likely = self._misses or chances[-1] >= _LIKELY
        follow_up = not asleep and likely and self._misses <= _MISSES_FOLLOWED_UP and len(since) > 0
        if (doubt >= _DOUBT or follow_up) and slept_s < self._nap_s - TOO_LATE_TO_ASK_S:
            self.check_ins += (CheckIn(len(chances) * EPOCH_S),)

    def _close(self, answer: Answer) -> None:
        self.check_ins = (*self.check_ins[:-1], CheckIn(self.check_ins[-1].time_s, answer))
