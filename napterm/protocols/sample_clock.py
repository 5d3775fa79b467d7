"""Turns the jittery arrival of a sensor's data into the times at which it was measured."""


class SampleClock:
    """Lays stretches of known length end to end, and keeps them near the receiver's clock.

    A stretch that would end more than `early_s` after its arrival, or more than `late_s` before
    it, is moved to end on arrival. That follows a gap in the data, or the drift of a sensor's
    crystal. After a move backwards, the caller drops what overlaps.
    """

    def __init__(self, early_s: float = 1.0, late_s: float = 1.0) -> None:
        self._early_s = early_s
        self._late_s = late_s
        self._end_s = float("-inf")

    def place(self, length_s: float, arrived_s: float) -> float:
        """The time at which the next stretch starts."""
        start_s = self._end_s
        if not -self._early_s <= arrived_s - (start_s + length_s) <= self._late_s:
            start_s = arrived_s - length_s
        self._end_s = start_s + length_s
        return start_s
