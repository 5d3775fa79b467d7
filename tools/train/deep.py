"""Fits the odds that deep sleep is near. Few naps reach it, so this has only a few weights."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Floats
from tools.train.corpus import N3, Ints, Night
from tools.train.examples import EPOCHS, make_examples
from tools.train.recipe import Recipe

_AHEAD = 5
# Smart wake decides between these ages of sleep, in epochs, and only until deep sleep has come.
_AGES = (16, 60)
_RIDGE = 1e-3


def fit_depth(nights: Sequence[Night], recipe: Recipe, random: np.random.Generator) -> Floats:
    """A logistic regression on a few features: a weight for every feature, and then a bias.

    Its naps are left as they were slept, since the very size and pace of a change tell here.
    """
    plain = replace(recipe, long=0, quiet=0, steady=0, pace=0, scale=0, drift=0)
    examples, columns = make_examples(nights, plain, random), recipe.depth_features
    age = np.arange(EPOCHS) - examples.onsets[:, None]
    undecided = (age >= _AGES[0]) & (age < _AGES[1]) & ~_reached(examples.stages, -_AHEAD)
    inputs = np.c_[examples.features[..., columns][undecided], np.ones(undecided.sum())]
    weights = np.zeros(examples.features.shape[-1] + 1)
    weights[[*columns, -1]] = _logistic(inputs, _reached(examples.stages, _AHEAD)[undecided])
    return weights


def _reached(stages: Ints, ahead: int) -> NDArray[np.bool_]:
    """For each nap and epoch: has there been over a minute of N3, `ahead` epochs on?"""
    reached: NDArray[np.bool_] = (stages == N3).cumsum(axis=1) > 2
    return reached[:, np.clip(np.arange(EPOCHS) + ahead, 0, EPOCHS - 1)]


def _logistic(inputs: Floats, truth: NDArray[np.bool_]) -> Floats:
    weights = np.zeros(inputs.shape[1])
    ridge = np.diag([_RIDGE] * (len(weights) - 1) + [1e-6]) * len(inputs)
    for _ in range(12):
        chance = 0.5 + 0.5 * np.tanh(inputs @ weights / 2)
        curvature = (inputs.T * chance * (1 - chance)) @ inputs + ridge
        weights -= np.linalg.solve(curvature, inputs.T @ (chance - truth) + ridge @ weights)
    return weights
