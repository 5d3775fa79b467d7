"""Fits the odds that deep sleep is near. Few naps reach it, so this has only a few weights."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from napterm.detection.fusion.network import STAGES, Network
from napterm.model.samples import Floats
from tools.train.corpus import N3, Ints
from tools.train.examples import EPOCHS, Examples

_AHEAD = 5
# Smart wake decides between these ages of sleep, in epochs, and only until deep sleep has come.
_AGES = (16, 60)
_RIDGE = 1e-3


def with_depth(network: Network, examples: Examples, columns: Sequence[int]) -> Network:
    """A logistic regression on the network's stage scores and on the features in `columns`."""
    age = np.arange(EPOCHS) - examples.onsets[:, None]
    open_ = (age >= _AGES[0]) & (age < _AGES[1]) & ~_reached(examples.stages, -_AHEAD)
    features = examples.features[open_].astype(np.float64)
    inputs = np.c_[network(features)[:, STAGES], features[:, columns], np.ones(len(features))]
    weights = _logistic(inputs, _reached(examples.stages, _AHEAD)[open_])
    by_feature = np.zeros(features.shape[1])
    by_feature[list(columns)] = weights[STAGES.stop : -1]
    return replace(network, depth=np.r_[weights[STAGES], by_feature, weights[-1]])


def _reached(stages: Ints, ahead: int) -> NDArray[np.bool_]:
    """For each nap and epoch: has there been over a minute of N3, `ahead` epochs on?"""
    reached = (stages == N3).cumsum(axis=1) > 2
    return reached[:, np.clip(np.arange(EPOCHS) + ahead, 0, EPOCHS - 1)]


def _logistic(inputs: Floats, truth: NDArray[np.bool_]) -> Floats:
    weights = np.zeros(inputs.shape[1])
    ridge = np.diag([_RIDGE] * (len(weights) - 1) + [1e-6]) * len(inputs)
    for _ in range(12):
        chance = 0.5 + 0.5 * np.tanh(inputs @ weights / 2)
        curvature = (inputs.T * chance * (1 - chance)) @ inputs + ridge
        weights -= np.linalg.solve(curvature, inputs.T @ (chance - truth) + ridge @ weights)
    return weights
