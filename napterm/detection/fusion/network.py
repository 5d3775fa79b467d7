"""A small neural network, and the files that hold its weights."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from napterm.model.samples import Floats

WEIGHTS = Path(__file__).with_name("weights")
# The outputs: scores for W, N1, N2 and N3, the log odds that deep sleep is near, and the evidence.
STAGES = slice(0, 4)
DEEP = 4
EVIDENCE = slice(5, None)


@dataclass(frozen=True, eq=False)
class Network:
    """One hidden layer. An ensemble is stored as a single wide network."""

    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats

    def __call__(self, features: Floats) -> Floats:
        active = np.maximum(features @ self.hidden + self.hidden_bias, 0)
        return active @ self.output + self.output_bias


class Networks(NamedTuple):
    eeg: Network
    heart: Network


@cache
def load_networks(folder: Path = WEIGHTS) -> Networks:
    def load(name: str) -> Network:
        with np.load(folder / f"{name}.npz", allow_pickle=False) as arrays:
            return Network(**{key: arrays[key].astype(np.float64) for key in arrays.files})

    return Networks(*map(load, Networks._fields))
