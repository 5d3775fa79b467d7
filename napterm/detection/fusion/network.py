"""The small networks that score every half minute of a nap, and the files of their weights.

A network sees the nap so far all at once. It sets each epoch against its neighbours on both sides
and against the whole, so what it says of an epoch improves with hindsight.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from napterm.model.samples import Floats

WEIGHTS = Path(__file__).with_name("weights")
# A network sees this many epochs: those of the baseline, and then the latest.
WINDOW = 110
BASELINE = 6
# The log odds that it gives for each epoch.
ASLEEP, BEGUN, DEEP, DEEP_SOON = OUTPUTS = range(4)
# The stretches around an epoch that it averages, first and last offset.
_STRETCHES = ((-1, 1), (1, 4), (5, 14), (-5, -2), (-16, -6), (-WINDOW, 0), (0, WINDOW))
_OWN = 0.3  # the epoch itself weighs this much more in each, so that none is empty
VIEWS = len(_STRETCHES) + 3
TIMES = 3
_EPOCHS = np.arange(WINDOW, dtype=np.float32)[:, None]
_FIRSTS, _LASTS = (np.arange(WINDOW)[:, None] + offsets for offsets in np.array(_STRETCHES).T)

Array = Any  # of NumPy in a nap, and of JAX in training


def forward(
    xp: ModuleType, w: Mapping[str, Array], x: Array, count: Array, keep: Array = 1
) -> Array:
    """`x` is `count` rows of inputs, perhaps padded. Leading axes are naps, or members."""
    epochs = _EPOCHS[: x.shape[-2]]
    seen = (count > epochs).astype("f")
    times = (
        xp.log(epochs + 2) - 3.3,
        2 / xp.sqrt(xp.maximum(count - epochs, 1)),
        xp.log(count + 2) - 3.8,
    )
    time = xp.concatenate(xp.broadcast_arrays(*times), axis=-1)
    z = x @ w["input"] + w["input_bias"]
    half = z.shape[-1] // 2
    z = xp.concatenate([z[..., :half], xp.maximum(z[..., half:], 0)], axis=-1)
    views = _views(xp, z, seen, time)
    hidden = xp.maximum(_dense(views, w["hidden"]) + w["hidden_bias"], 0) * keep
    draft = hidden @ w["draft"] + _dense(views, w["shortcut"])
    views = _views(xp, draft, seen, time)
    second = xp.maximum(_dense(views, w["second"]) + w["second_bias"], 0)
    return draft[..., : len(OUTPUTS)] + second @ w["output"] + w["output_bias"]


def _views(xp: ModuleType, z: Array, seen: Array, time: Array) -> list[Array]:
    """Each epoch, its stretches and the baseline against the nap's mean; and that mean."""
    mean = (z * seen).sum(-2, keepdims=True) / seen.sum(-2, keepdims=True)
    own = (z - mean) * seen
    around = _sums(xp, own)
    around *= 1 / xp.maximum(_sums(xp, seen), _OWN)
    around = around.reshape(*z.shape[:-1], -1)
    first = own[..., :BASELINE, :].sum(-2, keepdims=True) / seen[..., :BASELINE, :].sum(
        -2, keepdims=True
    )
    return [own, around, mean, first, time]


def _sums(xp: ModuleType, z: Array) -> Array:
    """Over each stretch around each epoch."""
    count = z.shape[-2]
    totals = xp.concatenate([z[..., :1, :] * 0, xp.cumsum(z, axis=-2)], axis=-2)
    sums = xp.take(totals, (_LASTS[:count] + 1).clip(0, count), axis=-2)
    sums -= xp.take(totals, _FIRSTS[:count].clip(0, count), axis=-2)
    sums += _OWN * z[..., None, :]
    return sums


def _dense(views: list[Array], weights: Array) -> Array:
    """As if the views stood side by side, which would take much more memory."""
    ends = accumulate(view.shape[-1] for view in views)
    pairs = zip(views, ends, strict=True)
    return sum(view @ weights[..., end - view.shape[-1] : end, :] for view, end in pairs)


def scaled(inputs: Floats, mean: Floats, spread: Floats) -> Floats:
    """An input that was not measured counts as an ordinary one."""
    return np.where(np.isnan(inputs), 0, (inputs - mean) / spread).clip(-5, 5)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`weights` has the members along its first axis.

    A `wary` member was also shown people who never fell asleep. `pull` is how much each
    input of the latest epochs moves the log odds of sleep, on average.
    """

    weights: dict[str, Floats]
    mean: Floats
    spread: Floats
    wary: np.ndarray
    pull: Floats

    def __call__(self, inputs: Floats) -> tuple[Floats, Floats]:
        """The outputs for each row, as the hopeful members see them and as the wary ones do."""
        x = scaled(inputs, self.mean, self.spread).astype("f")
        outputs = forward(np, self.weights, x, np.float32(len(inputs)))
        hopeful = outputs[~self.wary].mean(axis=0, dtype=float)
        return hopeful, outputs[self.wary].mean(axis=0, dtype=float) if self.wary.any() else hopeful


class Models(NamedTuple):
    """`motion` holds the likelihood of a still epoch and of a moving one, in each state."""

    eeg: Ensemble
    muse: Ensemble  # for bands that have no sigma
    heart: Ensemble
    motion: Floats


def load_ensemble(path: Path) -> Ensemble:
    with np.load(path) as file:
        arrays = {key: file[key] for key in file.files}
    fields = {key: arrays.pop(key) for key in ("mean", "spread", "wary", "pull")}
    return Ensemble({key: array.astype("f") for key, array in arrays.items()}, **fields)


@cache
def load_models(folder: Path = WEIGHTS) -> Models:
    eeg, muse, heart = (load_ensemble(folder / f"{name}.npz") for name in ("eeg", "muse", "heart"))
    return Models(eeg, muse, heart, np.load(folder / "motion.npy"))
