"""Tells a sampled wave, such as a pulse, an ECG or breathing, from a series of heartbeats.

Beats swing too, with breathing or apnoea. But a wave takes more samples over each cycle, and it
keeps stricter time or is smoother than a heart is.
"""

import numpy as np

from napterm.model.samples import Floats

_STRETCHES = (300, 1500, 8000, 40_000)  # in samples, so that one holds some cycles at any rate
_MOST_STRETCHES = 15
_FEWEST_VALUES = 100
_FEWEST_CYCLES = 5
_SHORTEST_CYCLE = 19  # samples: a pulse at 25 Hz, and longer than a slow breath in beats
_SHARE = 0.3  # of the stretches: a sensor is often off the skin for much of a file


def is_wave(values: Floats) -> bool:
    values = np.clip(values[np.isfinite(values)], -1e12, 1e12)
    if len(values) < _FEWEST_VALUES:
        return False
    for length in _STRETCHES:
        count = min(max(len(values) // length, 1), _MOST_STRETCHES)
        starts = np.linspace(0, max(len(values) - length, 0), count).astype(int)
        if sum(_repeats(values[at : at + length]) for at in starts) > count * _SHARE:
            return True
        if length >= len(values):
            break
    return False


def _repeats(values: Floats) -> bool:
    steps = np.diff(values)
    if not (step := np.abs(steps).mean()):
        return False
    rough = np.abs(np.diff(steps)).mean() / step  # white noise gives 1.7, a real heart 0.75 or more
    # A pulse rises faster than it falls, or has peaks on a flat base.
    lopsided = max(_skew(steps), _skew(values) / 1.5) > 0.5
    width = len(values) // 6 | 1
    sums = np.cumsum(np.pad(values, (width // 2 + 1, width // 2), mode="reflect"))
    level = values - (sums[width:] - sums[:-width]) / width
    if lopsided and rough < 1.1 and _echoes(steps):
        return True
    for cycles in map(_cycles, (level, -level)):
        if len(cycles) < _FEWEST_CYCLES:
            continue
        period = np.median(cycles)
        uneven = np.quantile(np.abs(np.diff(cycles)), 0.6) / period
        if period > 1200 and step > level.std() / 5:  # a night's cycles of sleep
            continue
        if (
            (period >= 150 and uneven <= 0.15)
            or (period >= 45 and uneven <= 0.11 and (rough < 1 or len(cycles) >= 8))
            or (period >= 35 and uneven <= 0.4 and rough < 0.6)
            or (period >= _SHORTEST_CYCLE and uneven <= 0.1 and rough < 1.05 and lopsided)
        ):
            return True
    return False


def _skew(values: Floats) -> float:
    spread = values - values.mean()
    return float(abs((spread**3).mean()) / ((spread**2).mean() ** 1.5 or 1))


def _echoes(steps: Floats) -> bool:
    """Whether the same shape comes again, one long cycle later."""
    power = np.abs(np.fft.rfft(steps, 2 * len(steps))) ** 2
    alike = np.fft.irfft(power)[: len(steps) // _FEWEST_CYCLES]
    first = int(np.argmax(alike < 0))
    lag = first + int(np.argmax(alike[first:]))
    if not first or lag < _SHORTEST_CYCLE or alike[lag] < 0.4 * alike[0]:
        return False
    return bool(alike[first : lag * 2 // 3 + 1].max(initial=0) < 0.7 * alike[lag])


def _cycles(level: Floats) -> Floats:
    """The samples from each peak to the next. A peak counts only after a return to the base."""
    base, top = np.quantile(level, (0.4, 0.99))
    high = level > base + 0.6 * (top - base)
    marks = np.flatnonzero(high | (level < base + 0.2 * (top - base)))
    peaks: Floats = marks[1:][high[marks][1:] & ~high[marks][:-1]].astype(np.float64)
    return np.diff(peaks)
