"""The chance of sleep in every epoch of a nap, and the count and the onset that follow."""

from collections.abc import Iterable, Sequence

import numpy as np

from napterm.detection.fusion import chain
from napterm.detection.fusion.witness import Reading
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Floats

# Only this many of the latest epochs are still revised.
_REVISED = 100
_PLAINLY_AWAKE = -5.0
# Beside EEG, the heart has this share of the say: both follow the same stirrings.
_BESIDE_EEG = 0.2
# Beside answers, each epoch's log odds weigh only this much, for a network repeats its mistakes.
_TEMPER = {"eeg": 0.2, "heart": 0.08}
_BIAS_IN_FULL_S = 720.0
_RUN = np.ones(3) / 3


def chance_of(log_odds: Floats | float) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(np.asarray(log_odds) / 2))


def log_odds_of(chance: float) -> float:
    return float(np.log((chance + 1e-4) / (1 - chance + 1e-4)))


class Ledger:
    """`peak` is the chance of the likeliest run of sleep that is still revised. `swing` is how far
    taps and movement have moved its log odds."""

    def __init__(self, latency_s: float, bias_s: float) -> None:
        self.chances: Floats = np.zeros(0)
        self.peak = self.swing = 0.0
        self._latency_s = latency_s
        self._bias_s = bias_s
        self._heard = {"eeg": np.zeros(0), "heart": np.zeros(0)}
        self._evidence = np.zeros((0, len(chain.STATES)))
        self._first = 0  # the user has said that they did not sleep before this epoch

    @property
    def slept_s(self) -> float:
        """The learned bias comes in with the first minutes of sleep, so none is made of nothing."""
        slept_s = float(self.chances.sum()) * EPOCH_S
        return slept_s - self._bias_s * min(slept_s / _BIAS_IN_FULL_S, 1)

    @property
    def revised(self) -> Floats:
        return self.chances[-_REVISED:]

    def add_epoch(self) -> None:
        self.chances = np.append(self.chances, 0.0)
        self._heard = {name: np.append(heard, np.nan) for name, heard in self._heard.items()}
        self._evidence = np.vstack([self._evidence, chain.NEUTRAL])

    def read(self, reading: Reading, lift: Floats | float) -> None:
        """A reading replaces all that its sensor had said since its first epoch."""
        heard = self._heard["eeg" if reading.sensor == "eeg" else "heart"]
        heard[reading.epochs[0] :] = np.nan
        heard[reading.epochs] = reading.asleep + lift

    def mark_awake(self, sensor: str, epochs: Iterable[int]) -> None:
        self._heard[sensor][list(epochs)] = _PLAINLY_AWAKE

    def weigh(self, epoch: int, likelihood: Floats) -> None:
        self._evidence[epoch] *= likelihood

    def wipe(self, epochs: int) -> None:
        """The user has not slept in this many epochs from the start."""
        self._first = epochs
        self.chances[:epochs] = 0

    def revise(self, *, tempered: bool) -> None:
        start = max(len(self.chances) - _REVISED, 0)
        alone = weighed = self._wanted(start)
        evidence = self._evidence[start:].copy()
        evidence[: max(self._first - start, 0)] = chain.AWAKE
        if tempered:
            eeg, heart = (
                weight * self._heard[name][start:].clip(-4, 4) for name, weight in _TEMPER.items()
            )
            log_odds = np.nan_to_num(np.where(np.isnan(eeg), heart, eeg))
            evidence *= np.exp(log_odds[:, None] * chain.ASLEEP)
            alone = np.full(len(alone), np.nan)
        if np.isnan(alone[-1]) or (evidence != 1).any():
            before = self.chances[:start]
            state = chain.state_of(before[-1] if start else 0, has_slept=bool((before > 0.5).any()))
            states = chain.smooth(state, alone, evidence, self._latency_s)
            alone, weighed = (each @ chain.ASLEEP for each in states)
        self.chances[start:] = weighed
        self.chances[: self._first] = 0
        self.peak = _peak(self.revised)
        self.swing = log_odds_of(self.peak) - log_odds_of(_peak(alone))

    def onset_s(self, shares: Sequence[float]) -> list[float]:
        """When a run of sleep first reached each share of the likeliest run's chance."""
        runs = np.maximum.accumulate(np.convolve(self.chances, _RUN)[1:-1])
        found = runs.searchsorted(np.array(shares) * runs[-1])
        times_s = found * EPOCH_S + self._bias_s
        return list(times_s.clip(self._first * EPOCH_S, len(runs) * EPOCH_S).tolist())

    def _wanted(self, start: int) -> Floats:
        """A gap in the signal is bridged from both sides. One that is still open is NaN."""
        eeg, heart = self._heard["eeg"], self._heard["heart"]
        both = eeg + _BESIDE_EEG * (heart - eeg)
        heard = np.where(np.isnan(eeg), heart, np.where(np.isnan(heart), eeg, both))
        known, epochs = np.flatnonzero(~np.isnan(heard)), np.arange(start, len(heard))
        if not len(known):
            return heard[start:]
        return chance_of(np.interp(epochs, known, heard[known], right=np.nan))


def _peak(chances: Floats) -> float:
    return float(np.convolve(chances, _RUN).max())
