"""Joins the networks' chances of sleep with other evidence, and carries them on with no signal.

The nap is a Markov chain over four states. Where a network has given a chance of sleep, the
chain's step is bent to match it exactly. Taps and movement then weigh on its paths.
"""

import math

import numpy as np

from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Floats

WAITING, DOZING, SLEEPING, WOKEN = STATES = range(4)
ASLEEP = np.array([0.0, 1, 1, 0])
NEUTRAL = np.ones(len(STATES))
AWAKE = np.array([1, 0.01, 1e-4, 1])
# From each state to each, as counted in the first 40 minutes of the scored recordings.
_STEPS = np.array(
    [[1, 0, 0, 0], [0, 0.74, 0.14, 0.12], [0, 0.02, 0.962, 0.018], [0, 0.2, 0.01, 0.79]]
)
_DROP_OFF = np.eye(len(STATES))[[DOZING, DOZING, SLEEPING, DOZING]]
_WAKE_UP = np.eye(len(STATES))[[WAITING, WOKEN, WOKEN, WOKEN]]
_SUREST = 0.995


def state_of(chance: float, *, has_slept: bool) -> Floats:
    """A likely mix of states for a chance of sleep."""
    awake = (1 - chance) * np.array([1 - has_slept, has_slept])
    return np.array([awake[0], 0.25 * chance, 0.75 * chance, awake[1]]).clip(1e-6)


def smooth(
    start: Floats, chances: Floats, evidence: Floats, latency_s: float
) -> tuple[Floats, Floats]:
    """Each epoch's states, as the chances alone have them and given all the evidence too.

    `chances` is NaN where no network could tell. `evidence` is a likelihood for each state.
    """
    plain = _STEPS.copy()
    stay = math.exp(-EPOCH_S / latency_s)
    plain[WAITING, :2] = stay, 1 - stay
    dropping, waking = plain @ _DROP_OFF - plain, plain @ _WAKE_UP - plain
    to_sleep = plain @ ASLEEP
    before, states, steps = np.empty_like(evidence), np.empty_like(evidence), []
    alone = weighed = start
    for epoch, wanted in enumerate(chances.clip(1 - _SUREST, _SUREST).tolist()):
        expected, step = float(alone @ to_sleep), plain
        if wanted > expected:
            step = plain + (wanted - expected) / (1 - expected) * dropping
        elif wanted < expected:
            step = plain + (expected - wanted) / expected * waking
        steps.append(step)
        alone = before[epoch] = alone @ step
        weighed = weighed @ step * evidence[epoch]
        weighed = states[epoch] = weighed / weighed.sum()
    if (evidence != 1).any():
        later = NEUTRAL
        for epoch in range(len(steps) - 1, 0, -1):
            later = steps[epoch] @ (later * evidence[epoch])
            later = later / later.sum()
            states[epoch - 1] *= later
    return before, states / states.sum(axis=1, keepdims=True)
