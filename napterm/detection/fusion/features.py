"""What the networks see: each epoch set against the wearer's own recent past.

No feature holds an absolute level or the time since the start. Arrays may have leading axes, so
that training runs many naps at once through the very code that a live nap uses.
"""

import numpy as np

from napterm.model.samples import Floats

# Running means over this many epochs. Until that many have passed, each is a plain mean.
_SPANS = np.array([1, 2.5, 6, 16, 60])[:, None]
_JUMP_SPANS = np.array([3, 10])[:, None]
_SURGE_SPANS = np.array([1, 3, 8, 20])[:, None]
_BASELINE_EPOCHS = 6
_FIRST_JUMP = 0.3
_FLOOR = 0.05
# The five log powers, then beta/delta, theta/alpha, sigma/beta, theta/beta and alpha/beta.
_BANDS = np.eye(5)
_EEG_CHANNELS = np.hstack([_BANDS, _BANDS[:, [4, 1, 3, 1, 2]] - _BANDS[:, [0, 2, 4, 4, 4]]])
# The features that foretell deep sleep. For EEG: delta and beta above their lowest, and the unrest
# of beta. For the heart: the rate above its lowest, its unrest, and its surges.
EEG_DEPTH = (25, 29, 59)
HEART_DEPTH = (10, 41, 45)


class _Means:
    def __init__(self, spans: Floats) -> None:
        self._spans = spans
        self.count = 0
        self.values: Floats = np.zeros(1)

    def add(self, value: Floats) -> Floats:
        self.count += 1
        change = value[..., None, :] - self.values
        self.values = self.values + change / np.minimum(self._spans, self.count)
        return self.values


class Course:
    """Follows some channels. The first `levels` of them are also set against their means."""

    def __init__(self, levels: int) -> None:
        self._levels = levels
        self._means = _Means(_SPANS)
        self._jumps = _Means(_JUMP_SPANS)
        self._spread = _Means(_SPANS[-1:])
        self.baseline: Floats = np.zeros(1)
        self._lowest: Floats = np.array(np.inf)
        self._highest: Floats = np.array(-np.inf)

    @property
    def means(self) -> Floats:
        """One row for each span, from the newest epoch alone to the last half hour."""
        return self._means.values

    @property
    def settled(self) -> bool:
        return self._means.count >= _BASELINE_EPOCHS

    def add(self, value: Floats) -> list[Floats]:
        first = not self._means.count
        jump = np.full_like(value, _FIRST_JUMP) if first else np.abs(value - self.means[..., 0, :])
        means = self._means.add(value)
        recent, usual = means[..., 1, :], means[..., -1, :]
        if self._means.count <= _BASELINE_EPOCHS:
            self.baseline = usual
        self._lowest = np.minimum(self._lowest, recent)
        self._highest = np.maximum(self._highest, recent)
        return [
            _flat((means[..., :-1, :] - means[..., -1:, :])[..., : self._levels]),
            (usual - self.baseline)[..., : self._levels],
            recent - self._lowest,
            self._highest - recent,
            _flat(np.log(self._jumps.add(jump) + _FLOOR)),
            _flat(np.log(np.sqrt(self._spread.add((value - usual) ** 2)) + 2 * _FLOOR)),
        ]


class EegFeatures:
    """Each band is compared only with itself, so a headset's gain in any band cancels."""

    def __init__(self) -> None:
        self.course = Course(levels=5)

    def add(self, power: Floats) -> Floats:
        return np.concatenate(self.course.add(np.log(power) @ _EEG_CHANNELS), axis=-1)


class HeartFeatures:
    """From the rate every 5 s. One unit is a change of about 10%."""

    def __init__(self) -> None:
        self.course = Course(levels=2)
        self._surges = _Means(_SURGE_SPANS)
        self._last: Floats | None = None

    def raise_reference(self, ratio: float) -> None:
        """Act as if the rate so far had been higher by this ratio."""
        self.course.means[..., -1, :3] += 10 * np.log(ratio)

    def add(self, bpm: Floats) -> Floats:
        level = 10 * np.log(bpm)
        before = level[..., :1] if self._last is None else self._last
        self._last = level[..., -1:]
        steps = np.abs(level - np.concatenate([before, level[..., :-1]], axis=-1))
        unrest = np.log(level.std(axis=-1) + _FLOOR), np.log(steps.mean(axis=-1) + _FLOOR)
        value = np.stack([level.mean(axis=-1), level.min(axis=-1), level.max(axis=-1), *unrest], -1)
        features = self.course.add(value)
        means = self.course.means
        surge = np.maximum(value[..., 2:3] - means[..., 2, :1], 0)
        surges = np.log(self._surges.add(surge**2) + _FLOOR**2)
        return np.concatenate([*features, _flat(means[..., :-1, 3:]), _flat(surges)], axis=-1)


def _flat(rows: Floats) -> Floats:
    return rows.reshape(*rows.shape[:-2], -1)
