"""Stretches in one posture and how calm each was, after Xie Zuoru and Jin Zida."""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from napterm.model.devices import Axes
from napterm.model.samples import Motion
from napterm.signals.motion import changes, each_second, measured
from napterm.signals.posture import Posture, holds
from napterm.signals.recent import Series

_LONGEST_GAP_S = 60.0


@dataclass(frozen=True)
class Stretch:
    """`q` lies in (0, 1000], and is higher for calmer sleep."""

    start_s: float
    end_s: float
    posture: Posture
    q: float


def quality_index(sum_d: float, duration_ms: float) -> float:
    return 2000 * (0.5 - math.atan(sum_d / (100 * duration_ms)) / math.pi)


def stretches(motion: Motion, axes: Axes | None) -> list[Stretch]:
    """Each ends where the next begins, unless over a minute of samples is missing there.

    Q leaves out the turn between two postures, and any seconds that have no samples.
    """
    if not motion.gravity:
        return []
    time_s, xyz_g = each_second(measured(motion))
    cuts = [0, *(np.flatnonzero(np.diff(time_s) > _LONGEST_GAP_S) + 1).tolist(), len(time_s)]
    return [
        stretch
        for first, stop in pairwise(cuts)
        for stretch in _unbroken(Series(time_s[first:stop], xyz_g[first:stop]), axes)
    ]


def _unbroken(seconds: Series, axes: Axes | None) -> list[Stretch]:
    d = changes(seconds)
    found: list[tuple[float, Posture, float]] = []
    for posture, group in groupby(holds(seconds.values, axes), key=lambda hold: hold.posture):
        alike = list(group)
        inside = d[alike[0].first + 1 : alike[-1].stop]
        inside = inside[~np.isnan(inside)]
        if len(inside):
            q = quality_index(float(inside.sum()), len(inside) * 1000)
            found.append((float(seconds.time_s[alike[0].first]), posture, q))
    if not found:
        return []
    ends_s = [*(start_s for start_s, _, _ in found[1:]), float(seconds.time_s[-1]) + 1]
    return [
        Stretch(start_s, end_s, posture, q)
        for (start_s, posture, q), end_s in zip(found, ends_s, strict=True)
    ]
