"""What each kind of sensor tells the detector."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from napterm.detection.fusion import network
from napterm.detection.fusion.network import BASELINE, WINDOW, Ensemble
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Floats

Sensor = Literal["eeg", "pulse", "beats", "other"]
Reasons = tuple[tuple[str, float], ...]
_OWN_STATES = ("awake", "asleep")
# Once the window has a hole in it, the epochs just after the hole keep what was said of them.
_AFTER_THE_HOLE = 20
_LATELY = 6
# What makes up for training on so much wakefulness, in log odds.
_EEG_LIFT, _HEART_LIFT = 0.7, 0.1


@dataclass(frozen=True, eq=False)
class Reading:
    """A network's log odds of sleep in `epochs`, and for the present its other outputs."""

    sensor: Sensor
    epochs: Sequence[int]
    asleep: Floats
    begun: float
    deep: float
    deep_soon: float


@dataclass(frozen=True, eq=False)
class Testimony:
    """A `reading`, or a `likelihood` for each of the chain's states, or else the `problem`.

    `awake` lists epochs in which the wearer was plainly awake. Each of `reasons` is a phrase,
    and how far it speaks for sleep or, if negative, against. Sleep is announced only on `firm`
    testimony.
    """

    reading: Reading | None = None
    likelihood: Floats | None = None
    awake: Collection[int] = ()
    reasons: Reasons = ()
    problem: str | None = None
    firm: bool = True

    @property
    def usable(self) -> bool:
        return self.reading is not None or self.likelihood is not None or bool(self.awake)


def epoch_ending(end_s: float) -> int:
    return round(end_s / EPOCH_S) - 1


def in_view(epochs: Sequence[int]) -> list[int]:
    """The epochs that a network is shown, out of all the usable ones."""
    return [*epochs[:BASELINE], *epochs[max(BASELINE, len(epochs) - WINDOW + BASELINE) :]]


def forget_the_middle(rows: dict[int, Floats]) -> None:
    """A long nap keeps its start, which is learned from, and more than can come into view."""
    if len(rows) > 4 * WINDOW:
        del rows[next(islice(rows, 2 * WINDOW, None))]


def consult(ensemble: Ensemble, inputs: Floats, epochs: Sequence[int], sensor: Sensor) -> Reading:
    """The hopeful members tell best when sleep came, and the wary ones whether it did at all."""
    hopeful, wary = ensemble(inputs)
    begun = wary[-1, network.BEGUN]
    asleep = hopeful[:, network.ASLEEP] + (
        _EEG_LIFT if sensor == "eeg" else min(begun, 0) + _HEART_LIFT
    )
    first = BASELINE + _AFTER_THE_HOLE if len(epochs) == WINDOW else 0
    deep, deep_soon = (hopeful[-1] + wary[-1])[[network.DEEP, network.DEEP_SOON]] / 2
    return Reading(sensor, epochs[first:], asleep[first:], begun, deep, deep_soon)


def change(rows: Floats) -> Floats:
    """The last few minutes against the first few, or 0 where either was not measured."""
    first, last = (_mean(part) for part in (rows[:BASELINE], rows[-_LATELY:]))
    return np.where(np.isnan(last - first), 0, last - first)


def own_values(baselines: Mapping[str, float], name: str, columns: int) -> Floats:
    """The wearer's usual values awake and asleep, a row each, from what earlier naps kept."""
    return np.array(
        [
            [baselines.get(f"{name}_{state}_{i}", np.nan) for i in range(columns)]
            for state in _OWN_STATES
        ]
    )


def keep_values(
    name: str, rows: Mapping[int, Floats], columns: list[int], *epochs: Sequence[int]
) -> dict[str, float]:
    """The means over the epochs awake and over those asleep, for `own_values` to find."""
    kept: dict[str, float] = {}
    for state, chosen in zip(_OWN_STATES, epochs, strict=True):
        if len(found := [rows[epoch][columns] for epoch in chosen if epoch in rows]) > 1:
            means = enumerate(_mean(np.array(found)).round(3).tolist())
            kept |= {f"{name}_{state}_{i}": mean for i, mean in means if not np.isnan(mean)}
    return kept


def _mean(rows: Floats) -> Floats:
    seen = ~np.isnan(rows)
    return np.asarray(
        np.where(seen, rows, 0).sum(axis=0) / np.where(seen.any(axis=0), seen.sum(axis=0), np.nan)
    )
