"""Training naps: cut from the nights at random, and varied as people and sensors vary."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from napterm.detection.fusion.features import EegFeatures, HeartFeatures
from napterm.detection.fusion.posterior import LEAD
from napterm.model.samples import Floats
from tools.train.corpus import LONG_WAKE, WAKE, Ints, Night, wake_spells
from tools.train.recipe import Recipe

EPOCHS = 112
_SHORTEST_AWAKENING = 10
_FULL_AWAKENING = 20
_LEAST_SLEEP = 30


class Examples(NamedTuple):
    """By nap, then by epoch."""

    features: NDArray[np.float32]
    stages: Ints
    onsets: Ints


class _Spell(NamedTuple):
    night: Night
    start: int
    onset: int


def make_examples(nights: Sequence[Night], recipe: Recipe, random: np.random.Generator) -> Examples:
    spells = [
        _Spell(night, start, onset)
        for night in nights
        for start, onset in wake_spells(night.measured[1])
        if onset - start >= (_SHORTEST_AWAKENING if start else 4)
        and onset + _LEAST_SLEEP < len(night.measured[1])
    ]
    weights = np.array([_weight(spell, recipe) for spell in spells])
    chosen = random.choice(len(spells), recipe.naps, p=weights / weights.sum())
    values, stages, onsets = map(
        np.array, zip(*(_cut(spells[i], recipe, random) for i in chosen), strict=True)
    )
    for nap in np.flatnonzero(random.random(recipe.naps) < recipe.steady):
        onsets[nap] = _hold_steady(values[nap], stages[nap], onsets[nap], recipe, random)
    if nights[0].kind == "eeg":
        return Examples(
            features_of(EegFeatures(), _vary_eeg(values, recipe, random)), stages, onsets
        )
    return Examples(
        features_of(HeartFeatures(), _vary_heart(values, recipe, random)), stages, onsets
    )


def features_of(follower: EegFeatures | HeartFeatures, values: Floats) -> NDArray[np.float32]:
    epochs = [follower.add(epoch).astype(np.float32) for epoch in values.swapaxes(0, 1)]
    return np.stack(epochs, axis=1)


def _weight(spell: _Spell, recipe: Recipe) -> float:
    length = spell.onset - spell.start
    if not spell.start:
        weight = 1.0
    elif length >= LONG_WAKE:
        weight = recipe.long_awakenings
    else:
        weight = recipe.awakenings * min(length / _FULL_AWAKENING, 1)
    return weight * (recipe.beats if spell.night.kind == "beats" else 1)


def _cut(spell: _Spell, recipe: Recipe, random: np.random.Generator) -> tuple[Floats, Ints, int]:
    """Where the nap needs more wake than there is, the wake is run back and forth."""
    values, stages = spell.night.measured
    awake = spell.onset - spell.start
    latency = int(
        random.integers(62, 100) if random.random() < recipe.long else random.integers(2, 62)
    )
    pace = np.exp(random.uniform(-recipe.pace, recipe.pace))
    if random.random() < recipe.quiet:
        awake = min(awake, int(random.integers(8, 24)))
    elif spell.start and latency > awake and random.random() < 0.7:
        latency = int(random.integers(2, awake + 1))
    age = np.floor((np.arange(EPOCHS) - latency + 0.5) * pace).astype(int)
    back = (-age - 1) % (2 * awake)
    index = np.where(age < 0, -1 - np.minimum(back, 2 * awake - 1 - back), age) + spell.onset
    index = np.minimum(index, len(stages) - 1)
    return values[index], stages[index], latency


def _hold_steady(
    values: Floats, stages: Ints, onset: int, recipe: Recipe, random: np.random.Generator
) -> int:
    """Turn a nap into a long wake at one level, with nothing but noise. Returns the new onset.

    The laboratory has few people who lie quite still, and without this calm alone means sleep.
    """
    level = np.median(np.log(values[max(onset - 20, 0) : onset]), axis=0)
    noise = random.normal(size=values.shape) + random.normal(size=(EPOCHS, 1)) * random.random()
    later = int(random.integers(max(onset, 20), EPOCHS + LEAD))
    index = np.arange(EPOCHS) - later + onset
    awake = index < onset
    values[:] = np.where(awake[:, None], np.exp(level), values[np.maximum(index, 0)])
    values *= np.exp(noise * recipe.noise * np.exp(random.uniform(-1.5, 1.2)))
    stages[:] = np.where(awake, WAKE, stages[np.maximum(index, 0)])
    return later


def _vary_eeg(power: Floats, recipe: Recipe, random: np.random.Generator) -> Floats:
    """Weaker or stronger changes, and bands that leak into each other."""
    naps, _, bands = power.shape
    level = np.log(power)
    level -= level.mean(axis=1, keepdims=True)
    level *= np.exp(
        recipe.scale * (random.normal(size=(naps, 1, 1)) + random.normal(0, 0.5, (naps, 1, bands)))
    )
    level = level @ (np.eye(bands) + random.normal(0, 0.05, (naps, bands, bands)))
    return np.exp(level + _disturbance(level.shape, bands, recipe, random))


def _vary_heart(bpm: Floats, recipe: Recipe, random: np.random.Generator) -> Floats:
    level = np.log(bpm)
    usual = np.median(level, axis=(1, 2), keepdims=True)
    level = usual + (level - usual) * np.exp(random.normal(0, recipe.scale, usual.shape))
    return np.asarray(np.exp(level + _disturbance(level.shape, 1, recipe, random)))


def _disturbance(
    shape: tuple[int, ...], drifts: int, recipe: Recipe, random: np.random.Generator
) -> Floats:
    noise = random.normal(0, recipe.noise, shape) * random.random((shape[0], 1, 1))
    return noise + np.linspace(0, 1, EPOCHS)[:, None] * random.normal(
        0, recipe.drift, (shape[0], 1, drifts)
    )
