"""Samples reduced to what a report draws: even series, and the Lorenz plot's clouds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from napterm.detection.base import STEP_S
from napterm.model.bands import EIGHT_BANDS
from napterm.model.samples import Bands, Beats, Block, Contact, Eeg, Floats, HeartRate, merged, size
from napterm.nap.storyteller import Storyteller
from napterm.signals.bands import band_shares
from napterm.signals.heart import clean_pulse
from napterm.signals.hrv import clean_beats
from napterm.signals.lorenz import Lorenz, intervals_from_pulse, lorenz
from napterm.signals.motion import main_motion, measured, movement_g
from napterm.signals.recent import Series

Values = tuple[float | None, ...]

_MOST_STEPS = 480
_LONGEST_HOLD_S = 45.0  # a watch or a file of band powers may give one value a minute
_FEWEST_INTERVALS = 12
_MOST_POINTS = 1500
_FFT_SECONDS = 600  # at a time, so that a night of EEG needs little memory


@dataclass(frozen=True)
class Grid:
    """Step i holds the times after `i * step_s`, up to and including `(i + 1) * step_s`."""

    step_s: float
    steps: int

    @classmethod
    def over(cls, span_s: float) -> "Grid":
        step_s = STEP_S * max(1, math.ceil(span_s / STEP_S / _MOST_STEPS))
        return cls(step_s, max(1, math.ceil(span_s / step_s)))

    def index(self, time_s: Floats) -> NDArray[np.intp]:
        steps: Floats = np.clip(np.ceil(time_s / self.step_s) - 1, 0, self.steps - 1)
        return steps.astype(np.intp)


@dataclass(frozen=True)
class Cloud:
    """The beat intervals of one part of a nap: "awake", "asleep", or "all" with no onset."""

    part: str
    intervals: int
    measures: Lorenz
    points_ms: tuple[tuple[float, float], ...]


def heart_bpm(blocks: Sequence[Block], grid: Grid) -> Values:
    """From whichever sensor covers the most."""
    rates = [_pulse(b) for b in blocks if isinstance(b, HeartRate)]
    for beats in (_normal(b) for b in blocks if isinstance(b, Beats)):
        rates.append(Series(beats.time_s, 60_000 / beats.values))
    series = (means(*rate, grid) for rate in rates)
    return max(series, key=lambda values: len(values) - values.count(None), default=())


def motion_g(blocks: Sequence[Block], grid: Grid) -> Values:
    if (motion := main_motion(blocks)) is None:
        return ()
    motion = measured(motion)
    return means(motion.time_s, movement_g(motion), grid)


def bands(blocks: Sequence[Block], grid: Grid) -> tuple[dict[str, Values], str | None]:
    """Each band's share of the power, and whether it comes from the "fft" or the "device"."""
    computed = merged(rows for block in blocks if isinstance(block, Eeg) for rows in _fft(block))
    given = computed or [block for block in blocks if isinstance(block, Bands)]
    if not isinstance(rows := max(given, key=size, default=None), Bands):
        return {}, None
    with np.errstate(all="ignore"):
        shares = rows.power / rows.power.sum(axis=1, keepdims=True)
    series = {name: means(rows.time_s, shares[:, i], grid) for i, name in enumerate(rows.names)}
    return (series, "fft" if computed else "device") if any(series.values()) else ({}, None)


def parts_of(onset_s: float | None) -> dict[str, tuple[float, float]]:
    if onset_s is None:
        return {"all": (0.0, math.inf)}
    return {"awake": (0.0, onset_s), "asleep": (onset_s, math.inf)}


def brain(blocks: Sequence[Block], grid: Grid) -> tuple[str, ...]:
    """A story's `spectrum`, as the dashboard drew it during the nap, but on this grid."""
    teller = Storyteller(block for block in blocks if isinstance(block, Eeg | Bands | Contact))
    if any(isinstance(block, Eeg | Bands) for block in blocks):
        teller.advance(grid.steps * grid.step_s)
    story = teller.story([])
    rows = story.spectrum or ("",)
    places = (int((step + 0.5) * grid.step_s / story.step_s) for step in range(grid.steps))
    return tuple(rows[min(place, len(rows) - 1)] for place in places)


def clouds(blocks: Sequence[Block], onset_s: float | None) -> tuple[tuple[Cloud, ...], str | None]:
    """The clouds, and whether their intervals come from real "beats" or from the "pulse"."""
    parts = parts_of(onset_s)
    for kind, origin in ((Beats, "beats"), (HeartRate, "pulse")):
        block = max((b for b in blocks if isinstance(b, kind)), key=size, default=None)
        if isinstance(block, Beats | HeartRate):
            intervals = {part: _intervals(block, *span) for part, span in parts.items()}
            found = [
                _cloud(part, rr) for part, rr in intervals.items() if len(rr) >= _FEWEST_INTERVALS
            ]
            if found:
                return tuple(found), origin
    return (), None


def _pulse(block: HeartRate) -> Series:
    return clean_pulse(Series(block.time_s, block.bpm))


def _normal(block: Beats) -> Series:
    normal = clean_beats(block.rr_ms)
    return Series(block.time_s[normal], block.rr_ms[normal])


def _intervals(block: Beats | HeartRate, start_s: float, end_s: float) -> Floats:
    if isinstance(block, Beats):
        time_s, rr_ms = _normal(block)
        return rr_ms[(time_s >= start_s) & (time_s < end_s)]
    return intervals_from_pulse(_pulse(block), start_s, min(end_s, float(block.time_s[-1])))


def _cloud(part: str, rr_ms: Floats) -> Cloud:
    pairs = np.column_stack((rr_ms[:-1], rr_ms[1:]))[:: math.ceil(len(rr_ms) / _MOST_POINTS)]
    return Cloud(part, len(rr_ms), lorenz(rr_ms), tuple((x, y) for x, y in pairs.tolist()))


def _fft(block: Eeg) -> list[Bands]:
    width = max(2, round(block.rate_hz))
    count = len(block.microvolts) // width
    seconds = block.microvolts[: count * width].reshape(count, width)
    ends_s = block.start_s + np.arange(1, count + 1) * width / block.rate_hz
    parts = (slice(first, first + _FFT_SECONDS) for first in range(0, count, _FFT_SECONDS))
    return [Bands(ends_s[p], band_shares(seconds[p]), EIGHT_BANDS, block.source) for p in parts]


def means(time_s: Floats, values: Floats, grid: Grid) -> Values:
    """Empty if there are no values at all."""
    known = np.isfinite(values)
    if not known.any():
        return ()
    index = grid.index(time_s[known])
    counts = np.bincount(index, minlength=grid.steps)
    by_step = np.bincount(index, values[known], grid.steps) / np.maximum(counts, 1)
    steps = np.arange(grid.steps)
    latest = np.maximum.accumulate(np.where(counts > 0, steps, -grid.steps - _MOST_STEPS))
    fresh = (steps - latest) * grid.step_s <= _LONGEST_HOLD_S
    return tuple(
        round(float(by_step[i]), 4) if ok else None for i, ok in zip(latest, fresh, strict=True)
    )
