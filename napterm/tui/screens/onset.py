"""Asks when sleep began, for a nap that has just ended or an earlier one."""

import re
import time
from collections.abc import Callable

from napterm.control.deadline import minutes_until
from napterm.errors import UsageError
from napterm.tui.screens.dialogs import Ask


def ask_onset(started_at: float, length_s: float, amend: Callable[..., None]) -> Ask:
    """It calls `amend` with `onset_s`. An empty answer takes an earlier one back."""
    began, ended = (time.strftime("%H:%M", time.localtime(started_at + s)) for s in (0, length_s))

    def accept(text: str) -> None:
        onset_s = _seconds(text, started_at) if text else None
        if onset_s and onset_s > length_s:
            raise UsageError(f"The nap ended at {ended}. Give an earlier moment.")
        amend(onset_s=onset_s)

    hint = f"Minutes after the start, or a time. You began at {began}."
    return Ask("When did you fall asleep?", hint, accept)


def _seconds(text: str, started_at: float) -> float:
    """From the start, given minutes or a time of day."""
    if minutes := re.fullmatch(r"(\d{1,3}(?:[.,]\d)?) ?(?:m|min)?", text, re.ASCII):
        return float(minutes[1].replace(",", ".")) * 60
    # Counting from the minute before lets the start's own minute mean "at once".
    return max(0.0, minutes_until(text, started_at - 60) * 60 - 60)
