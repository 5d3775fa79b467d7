"""Fits an ensemble with JAX and Optax."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from napterm.detection.fusion import network
from napterm.detection.fusion.network import OUTPUTS, TIMES, VIEWS, WINDOW, Array, Ensemble
from tools.train.corpus import NEVER_ASLEEP
from tools.train.examples import Examples
from tools.train.measure import Measured
from tools.train.recipe import Recipe

Weights = dict[str, Array]
_NAPS_A_STEP = 10
_HIDDEN, _DRAFT, _SECOND = 32, 8, 16
_DROPOUT = 0.2
# What each output weighs in the loss: in any epoch, and on top of that in the latest few.
_ALWAYS = np.array([1, 0.2, 0.3, 0.3], "f")
_LATEST = np.array([0, 0.9, 0.9, 1.8], "f")
_EPOCHS = np.arange(WINDOW)[:, None]


def fit(measured: Sequence[Measured], recipes: Sequence[Recipe], seed: int) -> Ensemble:
    random = np.random.default_rng(seed)
    members, scaling = [], None
    for recipe in recipes:
        examples = Examples(measured, recipe, random)
        drawn = [examples.draw() for _ in range(_NAPS_A_STEP * recipe.steps)]
        inputs, targets, weights, counts = map(np.array, zip(*drawn, strict=True))
        counts = counts[:, None, None].astype("f")
        if scaling is None:
            rows = inputs[:1000][_EPOCHS[:, 0] < counts[:1000, 0]]
            scaling = np.nanmean(rows, axis=0), np.nanstd(rows, axis=0) + 0.01
        x, measured_at = network.scaled(inputs, *scaling), ~np.isnan(inputs)
        member = _fresh(x.shape[-1], recipe.channels, random)
        optimiser, update = _trainer(recipe.steps)
        state = optimiser.init(member)
        noise = recipe.noise * random.standard_normal((8 * recipe.batch, *x.shape[1:]), "f")
        for _ in range(recipe.steps):
            naps, first = (
                random.integers(len(x), size=recipe.batch),
                random.integers(7 * recipe.batch),
            )
            batch = x[naps] * np.exp(recipe.scale * random.standard_normal((len(naps), 1, 1), "f"))
            batch += noise[first : first + len(naps)]
            batch += recipe.shift * random.standard_normal((len(naps), 1, x.shape[-1]), "f")
            batch *= measured_at[naps]
            keep = (random.random((len(naps), 1, _HIDDEN)) >= _DROPOUT) / np.float32(1 - _DROPOUT)
            member, state = update(
                member, state, batch, counts[naps], keep, targets[naps], weights[naps]
            )
        members.append((member, _pull(member, x[:256], counts[:256])))
    assert scaling is not None
    return Ensemble(
        {key: np.stack([member[key] for member, _ in members]) for key in members[0][0]},
        *scaling,
        wary=np.array([not recipe.shares.keys().isdisjoint(NEVER_ASLEEP) for recipe in recipes]),
        pull=np.mean([pull for _, pull in members], axis=0) / scaling[1],
    )


def _fresh(inputs: int, channels: int, random: np.random.Generator) -> Weights:
    shapes = {
        "input": (inputs, channels, 0.5),
        "hidden": (VIEWS * channels + TIMES, _HIDDEN, 0.5),
        "draft": (_HIDDEN, _DRAFT, 0.3),
        "shortcut": (VIEWS * channels + TIMES, _DRAFT, 0.1),
        "second": (VIEWS * _DRAFT + TIMES, _SECOND, 0.5),
        "output": (_SECOND, len(OUTPUTS), 0.3),
    }
    weights = {
        name: random.normal(0, size / np.sqrt(rows), (rows, columns)).astype("f")
        for name, (rows, columns, size) in shapes.items()
    }
    biased = ("input", "hidden", "second", "output")
    return weights | {f"{name}_bias": np.zeros((1, shapes[name][1]), "f") for name in biased}


def _loss(
    member: Weights, x: Array, counts: Array, keep: Array, targets: Array, weights: Array
) -> Array:
    losses = optax.sigmoid_binary_cross_entropy(
        network.forward(jnp, member, x, counts, keep), targets
    )
    weights = weights * (_ALWAYS + _LATEST * (counts - _EPOCHS <= 4)) / jnp.sqrt(50 * counts)
    return (losses * weights).sum() / len(x)


@cache
def _trainer(steps: int) -> tuple[Any, Any]:
    optimiser = optax.chain(
        optax.clip_by_global_norm(1.0),
        optax.adamw(
            optax.cosine_decay_schedule(0.006, steps),
            weight_decay=1.0,
            mask=lambda member: {name: not name.endswith("_bias") for name in member},
        ),
    )

    @jax.jit
    def update(member: Weights, state: Any, *batch: Array) -> tuple[Weights, Any]:
        changes, state = optimiser.update(jax.grad(_loss)(member, *batch), state, member)
        return optax.apply_updates(member, changes), state

    return optimiser, update


@jax.jit
def _pull(member: Weights, x: Array, counts: Array) -> Array:
    """The mean slope of the latest epoch's log odds of sleep, in each input of the last few."""

    def latest(member: Weights, x: Array) -> Array:
        asleep = network.forward(jnp, member, x, counts)[..., [network.ASLEEP]]
        return (asleep * (counts - 1 == _EPOCHS)).sum()

    slopes = jax.grad(partial(latest, member))(x)
    return (slopes * (counts - _EPOCHS <= 6)).sum(axis=1).mean(axis=0)
