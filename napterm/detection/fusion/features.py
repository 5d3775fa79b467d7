"""What the networks see of each epoch. Training runs through this very code."""

import numpy as np

from napterm.model.samples import Floats
from napterm.signals import grids, rhythm

# The five log powers, then beta/delta, theta/alpha, sigma/beta, theta/beta and alpha/beta.
_BANDS = np.eye(5)
CHANNELS = np.hstack([_BANDS, _BANDS[:, [4, 1, 3, 1, 2]] - _BANDS[:, [0, 2, 4, 4, 4]]])
_FIRST_JUMP = 0.3
_RATES, _BEATS = len(rhythm.RATE_GROUPS), len(rhythm.BEAT_GROUPS)
HEART_GROUPS = np.array(rhythm.RATE_GROUPS + rhythm.BEAT_GROUPS)
HEART_SPANS_S = np.concatenate(
    [[30], np.repeat(rhythm.SPANS_S, _RATES // 3), np.repeat(rhythm.SPANS_S, _BEATS // 3)]
)
# Columns of a heart's row, over two minutes but for the level: the spread of the rate, the size
# of the step from beat to beat, and the pace and entropy of breathing.
LEVEL, SPREAD, STEP, BREATH_PACE, BREATH_ENTROPY = 0, 21, 91, 107, 97
# The columns whose usual values, awake and asleep, are carried from one nap to the next.
EEG_OWN = [0, 1, 2, 3, 4]
HEART_OWN = [LEVEL, SPREAD, STEP, BREATH_ENTROPY]


def heart_rows(rate_windows: Floats, beat_windows: Floats | None) -> Floats:
    """A sensor that sends no beats leaves their columns NaN."""
    rates = rhythm.rate_features(rate_windows)
    if beat_windows is None:
        return np.concatenate([rates, np.full((*rates.shape[:-1], _BEATS), np.nan)], axis=-1)
    return np.concatenate([rates, rhythm.beat_features(beat_windows)], axis=-1)


def bpm_of(level: Floats) -> Floats:
    return 60 * np.exp(-level / 10)


def window_times_s(end_s: float) -> tuple[Floats, Floats]:
    """The times of the rate's grid and of the beats' grid, in the window that ends then."""
    rates_s, beats_s = (
        end_s - np.arange(rhythm.WINDOW_S - step_s, -step_s / 2, -step_s)
        for step_s in (float(grids.RATE_STEP_S), 1 / grids.BEAT_HZ)
    )
    return rates_s, beats_s


def heart_inputs(rows: Floats, own: Floats) -> Floats:
    """`own` is the wearer's usual values awake and asleep, a row each, or NaN."""
    no_beats = np.isnan(rows[:, [_RATES + _BEATS // 3]])
    return np.hstack([rows, no_beats, *(rows[:, HEART_OWN] - usual for usual in own)])


def eeg_inputs(rows: Floats, own: Floats) -> Floats:
    """From log powers. Each band is compared only with itself, so a headset's gain cancels."""
    channels = rows @ CHANNELS
    jumps = np.abs(np.diff(channels, axis=0, prepend=channels[:1] + _FIRST_JUMP))
    against_own = ((rows - usual) @ CHANNELS for usual in own)
    return np.hstack([channels - channels.mean(axis=0), np.log(jumps + 0.1), *against_own])
