"""Clean signals, as real straps, armbands and apps would have sent them."""

from dataclasses import dataclass

import numpy as np

from napterm.model.samples import Floats
from napterm.signals.recent import Series


@dataclass(frozen=True)
class Damage:
    """Jitter is the spread of each beat's time. The others are chances for each beat."""

    jitter_ms: float = 0.0
    missed: float = 0.0
    doubled: float = 0.0
    gaps: float = 0.0
    gap_beats: float = 7.0


def without_sigma(power: Floats, to_alpha: float, to_beta: float) -> Floats:
    """Five bands as Muse's, whose edge at 13 Hz divides sigma. No detector reads their gamma."""
    delta, theta, alpha, sigma, beta = power.T
    return np.column_stack([delta, theta, alpha + to_alpha * sigma, beta + to_beta * sigma, beta])


def damaged(beats: Series, damage: Damage, random: np.random.Generator) -> Series:
    count = len(beats.time_s)
    late_ms = random.normal(0, damage.jitter_ms, count)
    time_s, rr_ms = beats.time_s + late_ms / 1000, beats.values + np.diff(late_ms, prepend=0)
    keep = np.ones(count, dtype=bool)
    for beat in np.flatnonzero(random.random(count - 1) < damage.missed):
        rr_ms[beat + 1] += rr_ms[beat]
        keep[beat] = False
    for beat in np.flatnonzero(random.random(count) < damage.gaps):
        keep[beat : beat + random.geometric(1 / damage.gap_beats)] = False
    time_s, rr_ms = time_s[keep], rr_ms[keep]
    split = np.flatnonzero(random.random(len(rr_ms)) < damage.doubled)
    extra_ms = rr_ms[split] * random.uniform(0.3, 0.7, len(split))
    rr_ms[split] -= extra_ms
    time_s = np.insert(time_s, split, time_s[split] - rr_ms[split] / 1000)
    return Series(np.maximum.accumulate(time_s), np.insert(rr_ms, split, extra_ms))


def as_pulse(beats: Series, smoothing: float = 0.0) -> Series:
    """A whole number of beats a minute every 5 s, which lags by `smoothing` readings."""
    possible = (beats.values > 300) & (beats.values < 2000) & (beats.time_s > 0)
    slots = (beats.time_s[possible] // 5).astype(int)
    counts = np.bincount(slots)
    filled = np.flatnonzero(counts)
    bpm = 60_000 * counts[filled] / np.bincount(slots, beats.values[possible])[filled]
    if smoothing and len(bpm):
        fading = np.exp(-np.arange(8) / smoothing)
        bpm = np.convolve(np.pad(bpm, (7, 0), "edge"), fading / fading.sum(), "valid")
    return Series(5 * (filled + 1).astype(float), bpm.round())
