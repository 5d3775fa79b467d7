"""The settings of training."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    naps: int = 2500
    # Weights beside a night's first onset: a later awakening, and a night from the beats set.
    awakenings: float = 0.4
    beats: float = 0.0
    # Shares of naps with over 30 min awake, and with only the quiet minutes before onset as wake.
    long: float = 0.1
    quiet: float = 0.1
    # Spreads, all in natural logs: of the pace, of the size of changes, and of noise and drift.
    pace: float = 0.3
    scale: float = 0.2
    noise: float = 0.1
    drift: float = 0.1

    members: int = 6
    units: int = 32
    steps: int = 300
    decay: float = 0.1
    # Each feature of a nap is shifted by this many of its standard deviations.
    jitter: float = 0.3
    stage_loss: float = 1.0
    deep_loss: float = 1.0
    onset_loss: float = 1.0
    cdf_loss: float = 0.0
    temper: float = 0.85
    ahead: int = 4


EEG = Recipe()
HEART = Recipe(noise=0.012, drift=0.015, onset_loss=0.0, cdf_loss=1.0, decay=0.5, steps=200)
