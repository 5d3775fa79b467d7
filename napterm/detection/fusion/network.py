"""A small neural network, and the files that hold its weights."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from napterm.model.samples import Floats

WEIGHTS = Path(__file__).with_name("weights")
# The outputs: scores for W, N1, N2 and N3, and then the evidence.
STAGES = slice(0, 4)
EVIDENCE = slice(4, None)


@dataclass(frozen=True, eq=False)
class Network:
    """One hidden layer, an ensemble's side by side. `depth` is a regression of its own."""

    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats
    depth: Floats

    def __call__(self, features: Floats) -> Floats:
        active = np.maximum(features @ self.hidden + self.hidden_bias, 0)
        return active @ self.output + self.output_bias

    def deep_odds(self, features: Floats) -> float:
        """The log odds that deep sleep is near, for one epoch."""
        return float(features @ self.depth[:-1] + self.depth[-1])


class Networks(NamedTuple):
    eeg: Network
    pulse: Network
    beats: Network


@cache
def load_networks(folder: Path = WEIGHTS) -> Networks:
    def load(name: str) -> Network:
        with np.load(folder / f"{name}.npz", allow_pickle=False) as arrays:
            return Network(**{key: arrays[key].astype(np.float64) for key in arrays.files})

    return Networks(*map(load, Networks._fields))
