"""Measures of the Lorenz plot, each beat interval against the next (Tanida and Hagiwara 2006)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from napterm.model.samples import Floats
from napterm.signals.recent import FRESH_S, Series

_PULSE_STEP_S = 5.0


@dataclass(frozen=True)
class Lorenz:
    """The cloud's centre C, its spread along and across the diagonal, and its area S."""

    centre_ms: float
    sigma_x_ms: float
    sigma_minus_x_ms: float
    area_ms2: float


def lorenz(rr_ms: ArrayLike) -> Lorenz:
    """The measures of two or more successive intervals, as given: clean them first."""
    rr = np.asarray(rr_ms, dtype=np.float64)
    along, across = (rr[:-1] + rr[1:]) / 2, (rr[:-1] - rr[1:]) / 2
    centre = float(along.mean())
    sigma_x = math.sqrt(2 * np.mean((along - centre) ** 2))
    sigma_minus_x = math.sqrt(2 * np.mean(across**2))
    return Lorenz(centre, sigma_x, sigma_minus_x, math.pi / 4 * sigma_x * sigma_minus_x)


def intervals_from_pulse(pulse: Series, start_s: float, end_s: float) -> Floats:
    """60000 / bpm every 5 s, both ends included, wherever clean readings have a fresh value."""
    grid_s = np.arange(start_s, end_s + _PULSE_STEP_S / 2, _PULSE_STEP_S)
    latest = pulse.time_s.searchsorted(grid_s, side="right") - 1
    grid_s, latest = grid_s[latest >= 0], latest[latest >= 0]
    rr_ms: Floats = 60_000 / pulse.values[latest[grid_s - pulse.time_s[latest] < FRESH_S]]
    return rr_ms
