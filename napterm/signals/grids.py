"""Puts beats and pulse readings on even grids of time.

Each grid holds the log of the interval in seconds, and NaN where nothing was measured.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from napterm.model.samples import Floats
from napterm.signals.hrv import LONGEST_RR_MS, SHORTEST_RR_MS
from napterm.signals.recent import Series

BEAT_HZ = 2
RATE_STEP_S = 5
_AROUND = 5
_MOST_OFF = 0.25
_LONGEST_BRIDGE_S = 4.0
_LONGEST_HOLD_S = 15.0
_LONGEST_CURVE_S = 1.6


def normal_beats(beats: Series) -> Series:
    """Without missed, doubled and ectopic beats: those far from the median of their neighbours."""
    possible = (beats.values >= SHORTEST_RR_MS) & (beats.values <= LONGEST_RR_MS)
    time_s, rr_ms = beats.time_s[possible], beats.values[possible]
    if len(rr_ms) <= _AROUND:
        return Series(time_s[:0], rr_ms[:0])
    level = np.log(rr_ms)
    mirrored = np.concatenate((level[_AROUND:0:-1], level, level[-2 : -_AROUND - 2 : -1]))
    middle = np.sort(sliding_window_view(mirrored, 2 * _AROUND + 1))[:, _AROUND]
    keep = np.abs(level - middle) < _MOST_OFF
    return Series(time_s[keep], rr_ms[keep])


def beat_grid(normal: Series, grid_s: Floats) -> Floats:
    """A cubic curve through the beats, which keeps a breath's shape. Short gaps are bridged."""
    if len(normal.time_s) < 3:
        return np.full(len(grid_s), np.nan)
    time_s, level = _evenly_stamped(normal), np.log(normal.values / 1000)
    slope = np.gradient(level, time_s).clip(-0.5, 0.5)
    before = (time_s.searchsorted(grid_s) - 1).clip(0, len(time_s) - 2)
    step_s, rise = time_s[before + 1] - time_s[before], level[before + 1] - level[before]
    along = ((grid_s - time_s[before]) / step_s).clip(0, 1)
    bend = (1 - along) * slope[before] - along * slope[before + 1] + (2 * along - 1) * rise / step_s
    curve = level[before] + along * (rise + (1 - along) * bend * step_s.clip(max=_LONGEST_CURVE_S))
    span_s = np.maximum(time_s[before + 1], grid_s) - np.minimum(time_s[before], grid_s)
    return np.where(span_s <= _LONGEST_BRIDGE_S, curve, np.nan)


def _evenly_stamped(normal: Series) -> Floats:
    """Within an unbroken run the intervals set the spacing, since a strap stamps them coarsely."""
    counted_s = np.cumsum(normal.values) / 1000
    lag_s = normal.time_s - counted_s
    run = np.cumsum(np.abs(np.diff(lag_s, prepend=lag_s[0])) > 0.75 * normal.values / 1000)
    smooth_s = (np.bincount(run, lag_s) / np.maximum(np.bincount(run), 1))[run]
    time_s = np.maximum.accumulate(counted_s + smooth_s.clip(lag_s - 1, lag_s + 1))
    return np.asarray(time_s + 1e-3 * np.linspace(0, 1, len(time_s)))


def rate_grid(bpm: Series, grid_s: Floats) -> Floats:
    """The mean of the readings in the step that ends at each time, or else the one before it."""
    if not len(bpm.time_s):
        return np.full(len(grid_s), np.nan)
    last = bpm.time_s.searchsorted(grid_s, side="right")
    fresh = (last > 0) & (grid_s - bpm.time_s[last - 1] < _LONGEST_HOLD_S)
    first = np.minimum(bpm.time_s.searchsorted(grid_s - RATE_STEP_S, side="right"), last - 1)
    sums = np.concatenate(([0], np.log(60 / bpm.values).cumsum()))
    return np.where(fresh, (sums[last] - sums[first]) / (last - first), np.nan)
