"""The settings of training. They were chosen by cross-validation on the same people."""

from dataclasses import dataclass, replace

from napterm.detection.fusion.features import EEG_DEPTH, HEART_DEPTH


@dataclass(frozen=True)
class Recipe:
    naps: int = 4000
    # Weights beside a night's first onset: a later awakening, and a night from the beats set.
    awakenings: float = 0.4
    beats: float = 0.0
    # Shares of naps with over 30 min awake, and with only the quiet minutes before onset as wake.
    long: float = 0.07
    quiet: float = 0.15
    # Spreads, all in natural logs: of the pace, of the size of changes, and of noise and drift.
    pace: float = 0.2
    scale: float = 0.15
    noise: float = 0.1
    drift: float = 0.1

    members: int = 8
    units: int = 32
    steps: int = 400
    decay: float = 0.1
    # Each feature of a nap is shifted by this many of its standard deviations.
    jitter: float = 0.3
    # The evidence is scaled by this, since a model is surest of the people it was fitted on.
    temper: float = 0.7
    depth_features: tuple[int, ...] = ()


EEG = Recipe(depth_features=EEG_DEPTH)
PULSE = Recipe(
    beats=0.05, awakenings=0.7, noise=0.02, drift=0.02, decay=0.5, depth_features=HEART_DEPTH
)
BEATS = replace(PULSE, beats=0.8, temper=0.8)
