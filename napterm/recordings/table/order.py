"""Puts one kind's rows in order of time, and tells repeated rows from a coarse clock."""

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Floats
from napterm.recordings.recording import Unreadable
from napterm.recordings.table.skipped import Lines, Skipped
from napterm.wording import duration

_COARSEST_TICK_S = 60.5
_SUSPICIOUS_GAP_S = 3600
_RUN_ROWS = 25


def in_order(
    time_s: Floats, values: Floats, lines: Lines, warnings: list[str]
) -> tuple[Floats, NDArray[np.intp] | slice]:
    """Ascending times, and which rows they belong to."""
    order: NDArray[np.intp] | slice = slice(None)
    steps = np.diff(time_s)
    if not np.all(steps > 0):
        order = np.arange(len(time_s))
        if np.sum(steps < 0) > np.sum(steps > 0):  # newest first
            order = order[::-1]
        order = order[np.argsort(time_s[order], kind="stable")]
        _check_one_clock(time_s, values, order, lines, warnings)
        time_s, order = _untie(time_s[order], order, values, lines, warnings)
        steps = np.diff(time_s)
    if len(steps) and steps.max() > _SUSPICIOUS_GAP_S:
        line = lines[order][steps.argmax() + 1]
        warnings.append(f"there is a gap of {duration(steps.max())} before line {line}.")
    return time_s, order


def _check_one_clock(
    time_s: Floats, values: Floats, order: NDArray[np.intp], lines: Lines, warnings: list[str]
) -> None:
    """Two recordings in one file would be sorted into each other like a pack of cards."""
    back = np.flatnonzero(np.diff(time_s) < 0) + 1
    if not 0 < len(back) <= len(time_s) / _RUN_ROWS:
        return
    hops = np.flatnonzero(np.diff(back.searchsorted(order, side="right")))
    before, after = order[hops], order[hops + 1]
    tied = time_s[before] == time_s[after]
    same = tied & (values[before] == values[after]).all(axis=1)
    if len(hops) - 2 * same.sum() < max(_RUN_ROWS, 4 * len(back)):
        return
    line = int(lines[back[np.argmax(time_s[back - 1] - time_s[back])]])
    cure = "If a second recording begins there, save it in a file of its own."
    if (tied & ~same).sum() > len(hops) / 4:
        cause = "time goes back, and earlier times come again with other values."
        raise Unreadable(f"{cause} {cure}", line)
    warnings.append(f"time goes back at line {line}, so the rows were sorted. {cure}")


def _untie(
    time_s: Floats, order: NDArray[np.intp], values: Floats, lines: Lines, warnings: list[str]
) -> tuple[Floats, NDArray[np.intp]]:
    ticks, starts, counts = np.unique(time_s, return_index=True, return_counts=True)
    if len(ticks) == len(time_s):
        return time_s, order
    table = np.column_stack((time_s, values[order]))
    by_value = np.lexsort(table.T[::-1])
    table = table[by_value]
    repeated = np.zeros(len(order), bool)
    repeated[by_value[1:]] = (table[1:] == table[:-1]).all(axis=1)
    tick_s = float(np.median(np.diff(ticks))) if len(ticks) > 1 else np.inf
    # Where different values often share a time, so do equal ones, and each is a sample.
    shared = np.add.reduceat(~repeated, starts, dtype=np.intp) > 1
    if shared.sum() <= max(len(ticks) / 20, 1) and not (np.median(counts) > 4 and shared.any()):
        warnings += Skipped("as repeated").add(lines[order[repeated]]).warnings()
        return time_s[~repeated], order[~repeated]
    if tick_s > _COARSEST_TICK_S:
        raise Unreadable(
            "many rows have the same time as this one. A spreadsheet may have rounded the times: "
            "use the original file, or save them in full.",
            int(lines[order[starts[counts.argmax()]]]),
        )
    if np.median(counts) < 2:  # beats that came in one packet, or the like
        return time_s, order
    warnings.append(f"rows share their times, so they were spread evenly over each {tick_s:g} s.")
    room_s = np.minimum(np.diff(ticks, append=np.inf), tick_s)
    place = np.arange(len(order)) - np.repeat(starts, counts)
    return np.round(time_s + place * np.repeat(room_s / counts, counts), 6), order
