"""Fits a network through the posterior: the loss is the error of the onset that it implies.

The prior in training is the examples' own spread of latencies, so the evidence gains nothing from
guessing how much time has passed.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from napterm.detection.fusion.network import EVIDENCE, STAGES, Network
from napterm.detection.fusion.posterior import AGES, LEAD, age_weights
from tools.train.corpus import N1, REM, UNSCORED, Ints, Night
from tools.train.deep import fit_depth
from tools.train.examples import EPOCHS, Examples, make_examples
from tools.train.recipe import Recipe

Singles = NDArray[np.float32]
_BATCH = 32
_RATE = 0.01
_DROPOUT = 0.1
_EVIDENCE_SCALE = 0.3
# The posterior is judged every `_EVERY` epochs, until sleep is `_JUDGED` epochs old.
_EVERY = 4
_JUDGED = 44
_ONSETS = np.arange(EPOCHS + LEAD)
_TIMES = np.arange(_EVERY - 1, EPOCHS, _EVERY)[:, None]
_PAST = (_TIMES >= _ONSETS)[:, None].astype(np.float32)
_BY_AGE = (
    age_weights(np.arange(float(EPOCHS))[:, None] - _ONSETS)
    .swapaxes(1, 2)
    .reshape(len(_TIMES), _EVERY * len(AGES), -1)
    .astype(np.float32)
)
_ONSET_WEIGHT = 0.1
# No miss costs without limit: scorers disagree too.
_FLOOR = 0.01


def fit(nights: Sequence[Night], recipe: Recipe, seed: int) -> Network:
    """An ensemble, joined into one network that takes the features as they come."""
    random = np.random.default_rng(seed)
    examples = make_examples(nights, recipe, random)
    mean = examples.features.mean(axis=(0, 1), dtype=np.float64).astype(np.float32)
    spread = examples.features.std(axis=(0, 1)) + np.float32(1e-6)
    examples = examples._replace(features=(examples.features - mean) / spread)
    members = [_fit_member(examples, recipe, random) for _ in range(recipe.members)]
    hidden, hidden_bias, output, output_bias = zip(*members, strict=True)
    scale = np.ones(len(output_bias[0]))
    scale[EVIDENCE] = _EVIDENCE_SCALE * recipe.temper
    wide = np.hstack(hidden) / spread[:, None]
    return Network(
        wide,
        np.concatenate(hidden_bias) - mean @ wide,
        np.vstack(output) * scale / recipe.members,
        np.mean(output_bias, axis=0) * scale,
        depth=fit_depth(nights, recipe, random),
    )


def _fit_member(examples: Examples, recipe: Recipe, random: np.random.Generator) -> list[Singles]:
    """Adam with weight decay, and a rate that rises and then falls away."""
    inputs, outputs = examples.features.shape[-1], EVIDENCE.start + len(AGES)
    starts = (
        random.normal(0, 0.6 / math.sqrt(inputs), (inputs, recipe.units)),
        np.zeros(recipe.units),
        random.normal(0, 0.01, (recipe.units, outputs)),
        np.zeros(outputs),
    )
    weights = [start.astype(np.float32) for start in starts]
    means, squares = ([np.zeros_like(w) for w in weights] for _ in range(2))
    counts = np.bincount(examples.onsets, minlength=len(_ONSETS))
    prior = np.log(np.convolve(counts, np.hanning(7), "same") + 0.15).astype(np.float32)
    for step in range(1, recipe.steps + 1):
        chosen = random.integers(len(examples.onsets), size=_BATCH)
        batch = Examples(
            examples.features[chosen], examples.stages[chosen], examples.onsets[chosen]
        )
        gradients = _gradients(weights, batch, prior, recipe, random)
        size = max(math.sqrt(sum(float(np.vdot(g, g)) for g in gradients)), 1.0)
        done = step / recipe.steps
        rate = _RATE * min(10 * done, 1) * math.cos(done * math.pi / 2) ** 2
        for weight, gradient, mean, square in zip(weights, gradients, means, squares, strict=True):
            mean += 0.1 * (gradient / size - mean)
            square += 0.01 * ((gradient / size) ** 2 - square)
            move = mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
            weight -= rate * (move + recipe.decay * weight)
    return weights


def _gradients(
    weights: Sequence[Singles],
    batch: Examples,
    prior: Singles,
    recipe: Recipe,
    random: np.random.Generator,
) -> list[Singles]:
    hidden, hidden_bias, output, output_bias = weights
    jitter = recipe.jitter * random.standard_normal((_BATCH, 1, len(hidden)), dtype=np.float32)
    features = (batch.features + jitter).reshape(_BATCH * EPOCHS, -1)
    kept = (random.random((_BATCH, recipe.units)) > _DROPOUT) / np.float32(1 - _DROPOUT)
    kept = kept.repeat(EPOCHS, axis=0)
    active = np.maximum(features @ hidden + hidden_bias, 0) * kept
    outputs = (active @ output + output_bias).reshape(_BATCH, EPOCHS, -1)
    slope = np.empty_like(outputs)
    slope[..., STAGES] = _stage_slope(outputs[..., STAGES], batch.stages)
    evidence = _EVIDENCE_SCALE * outputs[..., EVIDENCE]
    slope[..., EVIDENCE] = _EVIDENCE_SCALE * _onset_slope(evidence, batch.onsets, prior)
    slope = slope.reshape(_BATCH * EPOCHS, -1)
    inner = (slope @ output.T) * (active > 0) * kept
    return [features.T @ inner, inner.sum(axis=0), active.T @ slope, slope.sum(axis=0)]


def _stage_slope(scores: Singles, stages: Ints) -> Singles:
    """Of the cross-entropy with the scorer's stage. REM is taken as N1, which it resembles."""
    truth = np.where(stages == REM, N1, stages)[..., None] == np.arange(scores.shape[-1])
    slope: Singles = (_softmax(scores) - truth) * (stages != UNSCORED)[..., None] / stages.size
    return slope


def _onset_slope(evidence: Singles, onsets: Ints, prior: Singles) -> Singles:
    """Of the log loss of "sleep had begun by then", summed over every epoch so far."""
    blocks = evidence.reshape(len(onsets), len(_TIMES), -1).swapaxes(0, 1)
    belief = _softmax((blocks @ _BY_AGE).cumsum(axis=0) + prior)
    before = (onsets[:, None] > _ONSETS).astype(np.float32)
    by_sum = _PAST * (2 * before - 1) / (np.abs(before - belief.cumsum(axis=2)) + _FLOOR)
    by_belief = _ONSET_WEIGHT * _from_here_on(by_sum, 2)
    judged = (onsets + _JUDGED >= _TIMES)[..., None]
    by_score = belief * (by_belief - (belief * by_belief).sum(axis=2, keepdims=True))
    by_score *= judged / np.float32(judged.sum())
    by_block: Singles = _from_here_on(by_score, 0) @ _BY_AGE.swapaxes(1, 2)
    return by_block.swapaxes(0, 1).reshape(evidence.shape)


def _from_here_on(values: Singles, axis: int) -> Singles:
    return np.flip(np.flip(values, axis).cumsum(axis), axis)


def _softmax(scores: Singles) -> Singles:
    shares: Singles = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), -30))
    shares /= shares.sum(axis=-1, keepdims=True)
    return shares
