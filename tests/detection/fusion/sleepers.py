"""Made-up signals for `fusion`. They test its plumbing and guards, never its accuracy."""

from dataclasses import replace
from functools import cache

import numpy as np

from napterm.model import samples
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
# What blinks and fidgets add to them.
_FIDGET = (1.0, 0.6, 0.4, 0.4, 0.5)


def before(block, time_s):
    return samples.split(block, time_s)[0]


def after(block, time_s):
    return samples.split(block, time_s)[1]


def run(blocks, sleeper=None, awake_s=(), until_s=None, **plan):
    nap = replay(replace(PLAN, **plan), sleeper or Sleeper(), blocks, awake_s, until_s=until_s)
    assert not nap.watch.failures
    return nap


def band_powers(onset_s=ONSET_S, seed=0, end_s=2700):
    random = np.random.default_rng(seed)
    time_s = np.arange(30.0, end_s + 1, 30)
    level = np.stack([np.interp((time_s - onset_s) / 60, _MINUTES, b) for b in _LEVELS.T], axis=1)
    awake = (time_s < onset_s - 60)[:, None]
    level += np.where(awake, 0.3, 0.08) * random.normal(size=awake.shape)
    level += random.normal(0, 0.1, level.shape)
    level += awake * random.exponential(1.5, awake.shape) * _FIDGET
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


def _drift(random, count, span):
    """Noise of unit size that changes over `span` samples."""
    kernel = np.hanning(2 * span + 1)
    return np.convolve(
        random.normal(size=count + 2 * span), kernel / np.linalg.norm(kernel), "valid"
    )


def beats(onset_s=ONSET_S, seed=0, end_s=2700, woken_s=(NEVER, NEVER), bpm=70):
    """Awake, the rate wanders and surges, and breathing is uneven. Asleep, both are even."""
    random = np.random.default_rng(seed)
    time_s = np.arange(0, end_s + 2, 0.25)
    awake = np.interp(time_s - onset_s, (-60, 45), (1, 0))
    woken = np.interp(time_s, np.repeat(woken_s, 2) + np.array([-5, 5, -30, 30]), (0, 1, 1, 0))
    awake += woken

    def drift(span_s):
        return _drift(random, len(time_s), 4 * span_s)

    rate = (
        bpm - 8 * (1 - awake) + (0.4 + 1.2 * awake) * (drift(4) + drift(20) + 2 * awake * drift(60))
    )
    rate += 6 * woken
    for surge_s in np.arange(0, end_s, 90) + random.uniform(0, 70, int(np.ceil(end_s / 90))):
        size = random.uniform(4, 14) * np.interp(surge_s + 20, time_s, awake)
        rate += size * np.exp(-(((time_s - surge_s) / 25) ** 2))
    breaths = np.cumsum(0.25 + (0.006 + 0.06 * awake) * drift(6)) / 4
    rate += 2 * (1 + (0.08 + 0.4 * awake) * drift(6)) * np.sin(2 * np.pi * breaths)
    count = np.cumsum(rate) / 240
    beat_s = np.interp(np.arange(1, int(count[-1])), count, time_s)
    beat_s += random.normal(0, 0.003, len(beat_s))
    return Beats(beat_s[1:], np.diff(beat_s) * 1000)


def pulse(onset_s=ONSET_S, seed=0, every_s=5.0, end_s=2700, **course):
    """What a watch makes of `beats`: the mean rate of the last 5 s, as a whole number."""
    beat_s = beats(onset_s, seed, end_s, **course).time_s
    time_s = np.arange(every_s + 5, end_s + 1, every_s)
    before, now = np.interp([time_s - 5, time_s], beat_s, np.arange(len(beat_s)))
    return HeartRate(time_s, (12 * (now - before)).round())


def motion(moving_until_s, breath_g=0.004, rate_hz=10):
    random = np.random.default_rng(0)
    time_s = np.arange(1, 2700 * rate_hz) / rate_hz
    moving = (time_s < moving_until_s) & (time_s % 45 < 5)
    xyz_g = random.normal(size=(len(time_s), 3)) * np.where(moving, 0.1, 0.002)[:, None]
    xyz_g[:, 1] += breath_g * np.sin(2 * np.pi * time_s / 4.3)
    return Motion(time_s, xyz_g + np.array([0, 0, 1]))
