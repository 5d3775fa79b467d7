"""NeuroSky's eight bands from raw EEG, computed as in the Aura app."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from napterm.model.bands import EIGHT_BAND_EDGES
from napterm.model.samples import Floats

_HANN_POWER = 0.375


def power_spectrum(second: ArrayLike) -> Floats:
    """One-sided power in 1 Hz bins of one second of samples (the last axis)."""
    samples = np.asarray(second, dtype=np.float64)
    count = samples.shape[-1]
    centred = samples - samples.mean(axis=-1, keepdims=True)
    power: Floats = np.abs(np.fft.rfft(centred * _hann(count))) ** 2 / (count**2 * _HANN_POWER)
    power[..., 1 : (count + 1) // 2] *= 2
    return power


def band_shares(second: ArrayLike) -> Floats:
    """The eight bands of one second of samples (the last axis), summing to 1; all 0 if flat."""
    power = power_spectrum(second)
    bands = power @ _coverage(power.shape[-1])
    total = bands.sum(axis=-1, keepdims=True)
    shares: Floats = np.divide(bands, total, out=np.zeros_like(bands), where=total > 0)
    return shares


@cache
def _hann(count: int) -> Floats:
    return 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(count) / count)


@cache
def _coverage(bins: int) -> Floats:
    """How much of each bin, k to k+1 Hz, each band covers."""
    low, high = np.array(list(EIGHT_BAND_EDGES.values())).T
    start = np.arange(bins, dtype=np.float64)[:, None]
    covered: Floats = np.clip(np.minimum(high, start + 1) - np.maximum(low, start), 0, 1)
    return covered
