"""The settings of training. They were chosen by cross-validation on the same people."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """For one member of an ensemble. `shares` says how many naps each set gives."""

    shares: dict[str, float]
    # The share of naps that lead up to a night's first sleep. The rest start at an awakening.
    at_bedtime: float
    # The share of naps that are moved to the waking level of another set, so that a network
    # cannot tell the sets apart by it.
    disguised: float = 0.0
    # In standard deviations of each input: noise on each epoch, and a shift of the whole nap.
    noise: float
    shift: float
    # The spread, in natural logs, of the size of a whole nap's inputs.
    scale: float
    channels: int = 16
    steps: int = 600
    batch: int = 32


_EEG = Recipe(shares={"eeg": 1}, at_bedtime=0.55, noise=0.2, shift=0.2, scale=0.2, channels=24)
_SLEEPERS = {"clinic": 0.6, "beats": 0.07, "wrist": 0.1}
_HOPEFUL = Recipe(shares=_SLEEPERS, at_bedtime=0.4, noise=0.3, shift=0.15, scale=0.1)
_WARY = replace(_HOPEFUL, shares=_SLEEPERS | {"rest": 0.17, "awake": 0.22}, disguised=0.25)

EEG = (_EEG,) * 4
HEART = (_HOPEFUL,) * 3 + (_WARY,) * 3
