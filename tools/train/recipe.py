"""The settings of training. They were chosen by cross-validation on the same people."""

from dataclasses import dataclass, replace

from napterm.detection.fusion.features import EEG_DEPTH, HEART_DEPTH


@dataclass(frozen=True, kw_only=True)
class Recipe:
    naps: int = 4000
    # Weights beside a night's first onset: a later awakening, one of 20 minutes or more (the
    # best picture there is of lying awake in the dark), and a night from the beats set.
    awakenings: float
    long_awakenings: float
    beats: float = 0.0
    # Shares of naps whose wake lasts over 30 minutes; is only the quiet minutes before onset,
    # repeated; and is one level with nothing but noise.
    long: float = 0.07
    quiet: float
    steady: float
    # Spreads, all in natural logs: of the pace, of the size of changes, and of noise and drift.
    pace: float
    scale: float
    noise: float
    drift: float

    members: int = 8
    units: int = 32
    steps: int = 400
    decay: float
    # Each feature of a nap is shifted by this many of its standard deviations.
    jitter: float = 0.3
    # The evidence is scaled by this, since a model is surest of the people it was fitted on.
    temper: float = 0.75
    depth_features: tuple[int, ...]


EEG = Recipe(
    awakenings=0.2,
    long_awakenings=2.0,
    quiet=0.3,
    steady=0.09,
    pace=0.25,
    scale=0.3,
    noise=0.1,
    drift=0.1,
    decay=0.1,
    depth_features=EEG_DEPTH,
)
PULSE = Recipe(
    awakenings=0.6,
    long_awakenings=0.6,
    beats=0.04,
    quiet=0.55,
    steady=0.15,
    pace=0.6,
    scale=0.15,
    noise=0.02,
    drift=0.03,
    decay=0.5,
    temper=0.8,
    depth_features=HEART_DEPTH,
)
BEATS = replace(PULSE, beats=0.8, quiet=0.3)
