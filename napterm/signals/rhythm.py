"""Two minutes of a heart's rhythm as a row of features.

A window is the end of a grid from `signals.grids`, and windows may be stacked along leading axes.
Each measure is taken over the last 30, 60 and 120 s, and is NaN where too little was measured.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from napterm.model.samples import Floats
from napterm.signals.grids import BEAT_HZ, RATE_STEP_S

WINDOW_S = 120
SPANS_S = (30, 60, WINDOW_S)
# The columns of the rate and the beat features, side by side, fall into these groups.
LEVEL, SWINGS, BREATHING, VARIABILITY = range(4)
RATE_GROUPS = (LEVEL, *[SWINGS] * 10 * len(SPANS_S))
BEAT_GROUPS = ((SWINGS,) * 6 + (VARIABILITY,) * 5 + (BREATHING,) * 15) * len(SPANS_S)

_FLOOR = 2e-3
_BINS = 512
_HZ = np.fft.rfftfreq(_BINS, 1 / BEAT_HZ)
_BANDS = np.eye(6)[np.searchsorted((0.008, 0.04, 0.09, 0.15, 0.46), _HZ)][:, 1:-1]
_BREATH = _BANDS[:, -1] > 0
_WIDE = (_HZ > 0.1) & (_HZ < 0.55)
_SMOOTH = np.hanning(13) / 6


def rate_features(window: Floats) -> Floats:
    """From the rate every 5 s: its level, and then its surges and unrest."""
    columns = []
    for span_s in SPANS_S:
        part = window[..., -span_s // RATE_STEP_S :]
        centred, mean, share = _centred(part)
        spread = np.sqrt((centred**2).mean(-1) / share) + 2 * _FLOOR
        steps = _centred(np.diff(part))[0]
        usual_step = np.abs(steps).mean(-1) / share + 2 * _FLOOR
        found = [
            *[10 * mean] * (span_s == SPANS_S[0]),
            np.log(spread),
            np.log(2 * _FLOOR - centred.min(-1)),
            np.log(2 * _FLOOR + centred.max(-1)),
            np.log(usual_step),
            np.log(np.abs(steps).max(-1) / usual_step + 0.5),
            _skew(steps, 2 * _FLOOR),
            _skew(centred, 2 * _FLOOR),
            10 * centred @ np.linspace(-1, 1, part.shape[-1]) / part.shape[-1],
            *((centred[..., k:] * centred[..., :-k]).mean(-1) / spread**2 for k in (1, 3)),
        ]
        columns.append(_where(share >= 0.45, found))
    return np.concatenate(columns, axis=-1)


def beat_features(window: Floats) -> Floats:
    """From the beats: slow swings, beat-to-beat variability, and the breathing that shows in it."""
    columns = []
    for span_s in SPANS_S:
        part = window[..., -span_s * BEAT_HZ :]
        centred, _, share = _centred(part)
        steps = _centred(np.diff(part))[0]
        usual_step = np.abs(steps).mean(-1) / share + 1e-5
        power = np.abs(np.fft.rfft(centred * _taper(part.shape[-1]), _BINS)) ** 2
        bands = np.moveaxis(np.log(power @ _BANDS / share[..., None] + _FLOOR**2) / 2, -1, 0)
        slow = sliding_window_view(centred, len(_SMOOTH), axis=-1) @ _SMOOTH
        swings = slow[..., 8:] - slow[..., :-8]
        found = [
            *bands[:2],
            np.log(np.abs(swings).mean(-1) / share + _FLOOR / 2),
            np.log(np.median(np.abs(swings), axis=-1) + _FLOOR / 2),
            np.log(np.abs(swings).max(-1) / (swings.std(-1) + 1e-4) + 0.1),
            _skew(swings, 1e-4),
            *bands[2:],
            np.log(usual_step + _FLOOR / 10),
            np.log(np.sqrt((steps**2).mean(-1) / share) / usual_step + 0.1),
            _skew(steps, 1e-5),
            *_breath_shape(power[..., _BREATH], span_s),
            *_breath_steadiness(centred, ~np.isnan(part)),
            *_breath_repeats(np.tanh(steps / (2 * usual_step[..., None]))),
        ]
        columns.append(_where(share >= 0.55, found))
    return np.concatenate(columns, axis=-1)


def _breath_shape(power: Floats, span_s: int) -> list[Floats]:
    """Regular breathing is one narrow peak: its centre, width, share and entropy."""
    shape, hz = _shares(power), _HZ[_BREATH]
    centre = shape @ hz
    near = np.abs(hz - hz[shape.argmax(-1)][..., None]) <= 0.01 + 1 / span_s
    width = np.log(np.maximum(shape @ hz**2 - centre**2, 1e-5)) / 2
    return [10 * centre, width, (shape * near).sum(-1), -(shape * np.log(shape)).sum(-1)]


def _breath_steadiness(centred: Floats, seen: np.ndarray) -> list[Floats]:
    """How far the depth and the pace of breathing vary, from the breath as a turning phasor."""
    wave = np.fft.ifft(np.fft.rfft(centred, _BINS) * _BREATH, _BINS)[..., : seen.shape[-1]] * seen
    size, share = np.abs(wave) + 1e-9, seen.mean(-1)
    turns = wave[..., 4:] * wave[..., :-4].conj()
    turn_sizes = np.abs(turns) + 1e-18
    count = np.maximum((seen[..., 4:] & seen[..., :-4]).sum(-1), 1)
    return [
        np.log(np.maximum((size**2).mean(-1) * share / size.mean(-1) ** 2 - 1, 0) + 0.03),
        np.log(1.02 - np.abs(turns.sum(-1)) / turn_sizes.sum(-1)),
        np.log(1.02 - np.abs((turns / turn_sizes).sum(-1)) / count),
    ]


def _breath_repeats(steps: Floats) -> list[Floats]:
    """How well each breath repeats the last few, from steps whose outliers are squashed."""
    shape = _shares(np.abs(np.fft.rfft(steps, _BINS) * _WIDE) ** 2)
    echo = np.fft.ifft(shape, _BINS)[..., :40] * _BINS
    low, middle, high = (_HZ[(shape.cumsum(-1) > q).argmax(-1)] for q in (0.25, 0.5, 0.75))
    return [
        echo.real[..., 4:15].max(-1),
        echo.real[..., 2:9].min(-1),
        *(np.abs(echo[..., first:last]).mean(-1) for first, last in ((4, 10), (10, 20), (20, 40))),
        np.log((shape**2).sum(-1)),
        10 * middle,
        np.log(high - low + 0.01),
    ]


def _centred(part: Floats) -> tuple[Floats, Floats, Floats]:
    """The values less their mean, with 0 in the gaps; that mean; and the share measured."""
    seen = ~np.isnan(part)
    count = np.maximum(seen.sum(-1), 1e-9)
    mean = np.where(seen, part, 0).sum(-1) / count
    return np.where(seen, part - mean[..., None], 0), mean, count / part.shape[-1]


def _skew(centred: Floats, floor: float) -> Floats:
    squares = centred**2
    skew = (squares * centred).mean(-1) / (squares.mean(-1) + floor**2) ** 1.5
    return np.asarray(skew.clip(-3, 3))


def _shares(power: Floats) -> Floats:
    return np.asarray((power + 1e-14) / (power + 1e-14).sum(-1, keepdims=True))


def _where(enough: np.ndarray, columns: list[Floats]) -> Floats:
    return np.where(enough[..., None], np.stack(columns, axis=-1), np.nan)


@cache
def _taper(length: int) -> Floats:
    taper = np.sqrt(np.hanning(length + 2)[1:-1])
    return np.asarray(taper / np.sqrt(_BINS * (taper**2).sum() / 2))
