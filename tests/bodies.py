"""Made-up heart and motion samples, and a way to show them to a detector."""

import numpy as np

from napterm.detection.base import STEP_S
from napterm.detection.registry import make_detector
from napterm.model import samples
from napterm.model.naps import Plan
from napterm.model.samples import Beats, Contact, HeartRate, Motion
from napterm.model.sleeper import Profile, Sleeper

BACK, UPRIGHT, RIGHT = (0.0, 0.0, 1.0), (0.0, 1.0, 0.0), (1.0, 0.0, 0.0)


def pulse(*spans, every_s=1.0, start_s=0.0, source="strap"):
    """Each span is (seconds, bpm)."""
    bpm = np.concatenate([np.full(round(s / every_s), float(value)) for s, value in spans])
    return HeartRate(start_s + every_s * np.arange(1, len(bpm) + 1), bpm, source)


def beats(*spans, start_s=0.0, source="strap"):
    """Each span is (seconds, mean interval in ms, SDNN in ms)."""
    rr_ms = np.concatenate(
        [mean + sdnn * (-1.0) ** np.arange(round(s * 1000 / mean)) for s, mean, sdnn in spans]
    )
    return Beats(start_s + np.cumsum(rr_ms) / 1000, rr_ms, source)


def motion(*spans, rate_hz=1, start_s=0.0, source="accel"):
    """Each span is (seconds, gravity, the standard deviation of movement in g)."""
    rng = np.random.default_rng(0)
    xyz_g = np.concatenate([rng.normal(g, sd, (round(s * rate_hz), 3)) for s, g, sd in spans])
    return Motion(start_s + np.arange(len(xyz_g)) / rate_hz, xyz_g, source)


def contact(*changes, source="strap"):
    """Each change is (time, quality)."""
    time_s, quality = np.array(changes, dtype=float).T
    return Contact(time_s, quality, "heart", source)


def sleeper(**profile):
    return Sleeper(Profile(**profile))


def watch(name, blocks, until_s, who=None, awake_s=None):
    """The detector's estimate at each step, by time."""
    detector = make_detector(name, Plan(detector=name), who or Sleeper())
    estimates = {}
    for now_s in np.arange(STEP_S, until_s + 1, STEP_S).tolist():
        due, blocks = samples.take(blocks, now_s)
        estimates[now_s] = detector.step(now_s, samples.merged(due))
        if now_s == awake_s:
            estimates[now_s] = detector.awake(now_s)
    return estimates


def detected_s(estimates):
    return next((s for s, estimate in estimates.items() if estimate.onset_s is not None), None)
