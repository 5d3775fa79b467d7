"""A reader's account of one file: what it used, what it left out, and what its times mean."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from napterm.model.samples import Floats

# Each offset from UTC in seconds, after the Unix time from which it holds.
Offsets = tuple[tuple[float, int], ...]


class Clock(StrEnum):
    NONE = "none"  # the times only count from a start
    LOCAL = "local"  # a wall clock with no zone, taken as this machine's
    UTC = "utc"  # Unix time, or UTC by the format's rule
    ZONED = "zoned"  # the times carry their zone


@dataclass(frozen=True)
class Used:
    """A column, channel or field by the file's name for it, and the unit that it was read in."""

    column: str
    meaning: str
    unit: str | None = None


@dataclass(frozen=True)
class Reading:
    """`left_out` names what looks like a signal or a time, and was not used.

    `offsets` are those of the place where it was recorded, if the file tells them.
    `possible_starts` are the Unix times that a first date such as 04/03/2025 may mean.
    """

    used: tuple[Used, ...] = ()
    left_out: tuple[str, ...] = ()
    clock: Clock = Clock.NONE
    offsets: Offsets = ()
    possible_starts: tuple[float, ...] = ()


def offsets_of(unix_s: Floats, offset_s: Floats) -> Offsets:
    """From each row's time and offset, in any order. NaN is an unknown one."""
    known = np.isfinite(unix_s) & (np.abs(offset_s) <= 18 * 3600)
    order = np.argsort(unix_s[known], kind="stable")
    unix_s, offset_s = unix_s[known][order], offset_s[known][order]
    changes = np.flatnonzero(np.diff(offset_s, prepend=np.inf))
    return tuple((float(unix_s[at]), int(offset_s[at])) for at in changes)
