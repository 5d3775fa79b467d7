"""Naps to learn from, cut at random from the records."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from napterm.detection.fusion import features
from napterm.detection.fusion.network import BASELINE, WINDOW
from napterm.model.samples import Floats
from tools.train.corpus import N3, NEVER_ASLEEP, UNSCORED, WAKE, Ints, onset
from tools.train.measure import Measured
from tools.train.recipe import Recipe

# Shares of the naps: with a pulse alone; far into a long nap; of someone known from earlier naps;
# and, of those who never sleep, drawn out, or nothing but noise around one level.
_PULSE, _LONG, _KNOWN, _DRAWN_OUT, _FEATURELESS = 0.35, 0.15, 0.4, 0.5, 0.04
# How much a person's usual values differ from day to day, beyond what the records show.
_HEART_DRIFT = np.array([0.5, 0.15, 0.2, 0.15])
_EEG_DRIFT = 0.2
_SOON = 6


class Example(NamedTuple):
    """`WINDOW` rows of inputs, targets and weights, of which `epochs` have happened."""

    inputs: Floats
    targets: Floats
    weights: Floats
    epochs: int


class Examples:
    def __init__(
        self, measured: Sequence[Measured], recipe: Recipe, random: np.random.Generator
    ) -> None:
        self._recipe, self._random = recipe, random
        self._sets = {
            kind: [m for m in measured if m.record.kind == kind] for kind in recipe.shares
        }
        self._eeg = "eeg" in recipe.shares
        self._sleepers = [
            m for m in measured if m.record.kind in recipe.shares.keys() - NEVER_ASLEEP
        ]
        self._levels = {
            kind: _mean(np.vstack([m.own[0][m.record.stages == WAKE][:30] for m in group]))
            for kind, group in self._sets.items()
            if recipe.disguised and kind != "wrist"
        }

    def draw(self) -> Example:
        random, shares = self._random, np.array(list(self._recipe.shares.values()))
        kind = list(self._sets)[random.choice(len(shares), p=shares / shares.sum())]
        one = self._sets[kind][random.integers(len(self._sets[kind]))]
        versions = one.pulse if one.pulse and random.random() < _PULSE else one.own
        rows, stages = versions[random.integers(len(versions))], one.record.stages
        start = self._start(kind, stages)
        epochs = start + np.flatnonzero(~np.isnan(rows[start : start + 3 * WINDOW, 0]))
        if len(epochs) < 2 * BASELINE:
            return self.draw()
        targets, weights = _targets(stages[epochs])
        count = min(int(random.triangular(1, 45, WINDOW + 15)), WINDOW)
        chosen = self._chosen(kind, len(epochs), count)
        rows, targets, weights = rows[epochs[chosen]], targets[chosen], weights[chosen]
        if not self._eeg:  # a nap's first rows have nothing before its start to go on
            unknown = np.array([[30], [60]])[: len(rows)] < features.HEART_SPANS_S
            rows[:2][unknown] = np.nan
        own = self._own(one, start) if random.random() < _KNOWN else self._unknown()
        if self._eeg and random.random() < _FEATURELESS:
            rows = rows[0] + random.normal(0, random.uniform(0.03, 0.3), rows.shape)
            targets, weights = _targets(np.full(len(rows), WAKE))
        elif kind in self._levels and random.random() < self._recipe.disguised:
            moved = self._levels[random.choice(list(self._levels))] - self._levels[kind]
            rows, own = rows + moved, own + moved[features.HEART_OWN]
        inputs = (features.eeg_inputs if self._eeg else features.heart_inputs)(rows, own)
        return Example(_padded(inputs), _padded(targets), _padded(weights), len(rows))

    def _start(self, kind: str, stages: Ints) -> int:
        random = self._random
        if kind in NEVER_ASLEEP:
            return int(random.integers(max(len(stages) - 40, 8)) * (random.random() < 0.6))
        first = onset(stages)
        awake = np.flatnonzero((stages[:-30] == WAKE) & (stages[1:-29] == WAKE))
        if random.random() >= self._recipe.at_bedtime and len(awake):
            return int(random.choice(awake))
        quick = random.random() < 0.3
        return max(first - int(random.integers(2, 10 if quick else max(min(first, 60), 2) + 1)), 0)

    def _chosen(self, kind: str, length: int, count: int) -> Ints:
        """Which of a nap's epochs are in view."""
        random, chosen = self._random, np.arange(length)
        if kind in NEVER_ASLEEP and random.random() < _DRAWN_OUT:
            while len(chosen) < count:
                back = np.arange(length - 1, random.integers(BASELINE - 1, length // 2), -1)
                chosen = np.concatenate([chosen, back, back[::-1]])
        elif length > WINDOW and random.random() < _LONG:
            skipped = random.integers(length - WINDOW)
            return np.delete(chosen, slice(BASELINE, BASELINE + skipped))[:WINDOW]
        return chosen[:count]

    def _unknown(self) -> Floats:
        return np.full((2, len(features.EEG_OWN if self._eeg else features.HEART_OWN)), np.nan)

    def _own(self, one: Measured, start: int) -> Floats:
        """Usual values as another night gives them, or else another part of this one.

        Someone who never slept borrows another's difference between sleeping and waking.
        """
        random = self._random
        if self._eeg:
            others = [
                m for m in self._sleepers if m.record.person == one.record.person and m is not one
            ]
            if not others:
                return self._unknown()
            own = _usual(
                others[0], max(onset(others[0].record.stages) - int(random.integers(4, 40)), 0)
            )
            return own + random.normal(0, _EEG_DRIFT, own.shape[1]) + random.normal(0, _EEG_DRIFT)
        lender = one
        if one.record.kind in NEVER_ASLEEP:
            lender = self._sleepers[random.integers(len(self._sleepers))]
        stages = lender.record.stages
        starts = np.flatnonzero(stages[:-30] == WAKE)
        starts = starts[(np.abs(starts - start) > WINDOW) | (lender is not one)]
        if not len(starts):
            return self._unknown()
        own = _usual(lender, random.choice(starts))
        if lender is not one:
            own += _usual(one, 0)[0] - own[0] + random.normal(0, _HEART_DRIFT)
        return np.asarray(own + random.normal(0, _HEART_DRIFT))


def _usual(one: Measured, start: int) -> Floats:
    """What a nap from this epoch would have kept: its first minutes, and its sleep."""
    columns = features.EEG_OWN if one.record.kind == "eeg" else features.HEART_OWN
    rows, stages = one.own[0][start : start + WINDOW, columns], one.record.stages[start:][:WINDOW]
    return np.array([_mean(rows[:4]), _mean(rows[np.flatnonzero(stages > WAKE)[4:40]])])


def _mean(rows: Floats) -> Floats:
    counts = (~np.isnan(rows)).sum(axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(counts, counts, np.nan))


def _targets(stages: Ints) -> tuple[Floats, Floats]:
    """Depth is learned from sleep alone. Unscored minutes before the first sleep are awake."""
    asleep, begun = stages > WAKE, np.arange(len(stages)) >= onset(stages)
    scored = (stages != UNSCORED) | ~begun
    deep_epochs = np.cumsum(stages == N3)
    soon = deep_epochs[np.minimum(np.arange(len(stages)) + _SOON, len(stages) - 1)] > 2
    targets = np.stack([asleep, begun, stages == N3, soon], axis=1, dtype="f")
    weights = np.stack([scored, scored, asleep, asleep & (deep_epochs <= 12)], axis=1, dtype="f")
    return targets, weights


def _padded(rows: Floats) -> Floats:
    padded = np.zeros((WINDOW, rows.shape[1]), "f")
    padded[: len(rows)] = rows
    return padded
