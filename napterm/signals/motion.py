"""Movement from acceleration."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Block, Floats, Motion, merged, size
from napterm.signals.recent import BodyBlock, Recent, Series

STILL_G = 0.03
COUNTS_PER_G = 16384
_GRAVITY_SPAN_S = 2.0
_FEWEST_SAMPLES = 5
_WEAKEST_G = 0.1
_STRONGEST_G = 100.0
_SLOW_STEP_S = 0.75
_LONGEST_STEP_S = 2.0


def main_motion(blocks: Iterable[Block]) -> Motion | None:
    """The samples of the accelerometer that gave the most."""
    motions = merged(block for block in blocks if isinstance(block, Motion))
    return max((m for m in motions if isinstance(m, Motion)), key=size, default=None)


def movement_g(motion: Motion) -> Floats:
    """The size of each sample with gravity removed.

    Gravity is each axis's median over about 2 s, so neither a sensor's offset nor the way it is
    worn counts as movement, and a jolt does not spread to the samples around it.
    """
    xyz_g, count = motion.xyz_g, len(motion.time_s)
    if count < 2:
        return np.zeros(count)
    step_s = max(float(np.sort(np.diff(motion.time_s))[(count - 1) // 2]), 1e-3)
    width = min(count, max(_FEWEST_SAMPLES, round(_GRAVITY_SPAN_S / step_s)))
    starts = np.minimum(np.arange(0, count, width), count - width)
    gravity_g = np.sort(xyz_g[starts[:, None] + np.arange(width)], axis=1)[:, width // 2]
    rest_g = xyz_g - np.repeat(gravity_g, width, axis=0)[:count]
    size_g: Floats = np.sqrt(_squares(rest_g))
    return size_g


def measured(motion: Motion) -> Motion:
    """Without the samples that no working sensor gives, such as the zeros of a loose wire."""
    squares = _squares(motion.xyz_g)
    real = (squares >= (_WEAKEST_G**2 if motion.gravity else 0)) & (squares <= _STRONGEST_G**2)
    if real.all():
        return motion
    return replace(motion, time_s=motion.time_s[real], xyz_g=motion.xyz_g[real])


def shows_gravity(xyz_g: Floats) -> NDArray[np.bool_]:
    """Which samples a sensor at rest can give. One that is stuck at its limit reads far more."""
    squares = _squares(xyz_g)
    return (squares > 0.5**2) & (squares < 1.5**2)


def each_second(motion: Motion) -> Series:
    """The first sample of each second. All are kept from a sensor that reads about that often."""
    new_second = np.diff(np.floor(motion.time_s), prepend=-np.inf) > 0
    first = np.flatnonzero(new_second | (np.diff(motion.time_s, prepend=-np.inf) > _SLOW_STEP_S))
    return Series(motion.time_s[first], motion.xyz_g[first])


def changes(seconds: Series) -> Floats:
    """d = |a(n) - a(n-1)|^2 in counts, for each sample: NaN for the first, and after a gap."""
    d = np.full(len(seconds.time_s), np.nan)
    d[1:] = _squares(np.diff(seconds.values, axis=0)) * COUNTS_PER_G**2
    d[1:][np.diff(seconds.time_s) > _LONGEST_STEP_S] = np.nan
    return d


class Movement:
    """The last `keep_s` seconds of movement. Where devices disagree, the most restless counts."""

    def __init__(self, keep_s: float) -> None:
        self._sizes = Recent(keep_s)

    def add(self, now_s: float, blocks: Sequence[BodyBlock]) -> None:
        motions = (measured(block) for block in blocks if isinstance(block, Motion))
        self._sizes.add(
            now_s,
            ((m.source, Series(m.time_s, movement_g(m))) for m in motions if len(m.time_s) > 1),
        )

    def still_share(self) -> float | None:
        """The share of samples under 0.03 g, or None with no accelerometer."""
        sizes = self._sizes.by_source.values()
        return min((float(np.mean(each.values < STILL_G)) for each in sizes), default=None)

    def mean_g(self) -> float | None:
        sizes = self._sizes.by_source.values()
        return max((float(each.values.mean()) for each in sizes), default=None)


def _squares(rows: Floats) -> Floats:
    squares: Floats = np.einsum("ij,ij->i", rows, rows)
    return squares
