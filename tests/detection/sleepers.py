"""Made-up signals for `fusion`. They test its plumbing and guards, never its accuracy."""

from dataclasses import replace
from functools import cache

import numpy as np

from napterm.model.bands import FIVE_BANDS
from napterm.model.naps import Plan
from napterm.model.samples import Bands, Beats, Eeg, HeartRate, Motion
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import replay

PLAN = Plan(nap_s=1200, limit_s=2700, smart_wake=False)
ONSET_S = 600
NEVER = 1e6
# Log powers of the five bands, by minutes from onset.
_MINUTES = (-2, 0.5, 5, 16, 24)
_LEVELS = np.array(
    [
        (0.0, -1.5, -1.2, -2.6, -1.6),
        (-0.4, -1.4, -2.3, -3.0, -2.5),
        (0.3, -1.0, -2.1, -2.2, -2.8),
        (0.6, -0.9, -2.1, -2.2, -2.9),
        (2.4, -0.3, -1.9, -2.3, -3.3),
    ]
)


def run(blocks, sleeper=None, awake_s=(), until_s=None, **plan):
    nap = replay(replace(PLAN, **plan), sleeper or Sleeper(), blocks, awake_s, until_s=until_s)
    assert not nap.watch.failures
    return nap


def band_powers(onset_s=ONSET_S, seed=0, end_s=2700):
    random = np.random.default_rng(seed)
    time_s = np.arange(30.0, end_s + 1, 30)
    level = np.stack([np.interp((time_s - onset_s) / 60, _MINUTES, b) for b in _LEVELS.T], axis=1)
    unrest = np.where(time_s < onset_s - 60, 0.35, 0.08)[:, None]
    level += unrest * random.normal(size=(len(time_s), 1)) + random.normal(0, 0.1, level.shape)
    return Bands(time_s, np.exp(level), FIVE_BANDS)


@cache
def raw_eeg(rate_hz=128, onset_s=ONSET_S, end_s=1500):
    """Noise that has the powers of `band_powers`."""
    random = np.random.default_rng(1)
    edges = np.array([0.5, 4, 8, 12, 16, 30])
    band = edges.searchsorted(np.fft.rfftfreq(round(30 * rate_hz), 1 / rate_hz), side="right") - 1
    density = np.pad(band_powers(onset_s, end_s=end_s).power / np.diff(edges), ((0, 0), (0, 1)))
    size = np.sqrt(density[:, band])
    spectra = size * (random.normal(size=size.shape) + 1j * random.normal(size=size.shape))
    return Eeg(0.0, rate_hz, (20 * rate_hz * np.fft.irfft(spectra)).astype(np.float32).ravel())


def _rate(time_s, onset_s, random):
    """Awake, the rate surges every minute or two. Asleep, it is lower and even."""
    bpm = np.interp(time_s, (onset_s - 90, onset_s + 60), (70, 62))
    for surge_s in np.cumsum(random.uniform(40, 130, 400)):
        if surge_s < min(onset_s - 45, time_s[-1]):
            bpm += random.uniform(5, 14) * np.exp(-(((time_s - surge_s) / 14) ** 2))
    return bpm + random.normal(0, 0.7, len(time_s))


def pulse(onset_s=ONSET_S, seed=0, every_s=5.0, end_s=2700):
    time_s = np.arange(every_s, end_s + 1, every_s)
    return HeartRate(time_s, _rate(time_s, onset_s, np.random.default_rng(seed)).round())


def beats(onset_s=ONSET_S, seed=0):
    seconds = np.arange(2700.0)
    count = np.cumsum(_rate(seconds, onset_s, np.random.default_rng(seed))) / 60
    time_s = np.interp(np.arange(2, int(count[-1])), count, seconds)
    return Beats(time_s[1:], np.diff(time_s) * 1000)


def motion(moving_until_s, breath_g=0.004, rate_hz=10):
    random = np.random.default_rng(0)
    time_s = np.arange(1, 2700 * rate_hz) / rate_hz
    moving = (time_s < moving_until_s) & (time_s % 45 < 5)
    xyz_g = random.normal(size=(len(time_s), 3)) * np.where(moving, 0.1, 0.002)[:, None]
    xyz_g[:, 1] += breath_g * np.sin(2 * np.pi * time_s / 4.3)
    return Motion(time_s, xyz_g + np.array([0, 0, 1]))
