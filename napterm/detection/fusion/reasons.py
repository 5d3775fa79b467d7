"""Words for what moved a network's estimate.

A phrase is offered only when the change that it names has happened, and with the pull that this
change had. The detector then shows those that pull the way that it has decided.
"""

from collections.abc import Sequence

import numpy as np

from napterm.detection.fusion import features
from napterm.detection.fusion.network import BASELINE
from napterm.detection.fusion.witness import Reasons, Testimony, change
from napterm.model.samples import Floats
from napterm.signals import rhythm

MOVING = ("you are moving", -2.0)
_LEAST_PULL = 0.15
_LOOKS_DROWSY = -0.85
_CLEAR_BPM = 2
_CLEAR_CHANGE = 0.2
# For a group of features: the column that shows it, and what its fall and its rise are called.
_HEART = (
    (rhythm.SWINGS, features.SPREAD, "heart rate has steadied", "heart rate is restless"),
    (rhythm.BREATHING, features.BREATH_ENTROPY, "breathing has become even", "breathing is uneven"),
)
# The same for each band, whose rise or fall may have no name.
_BANDS = (
    ("", "slow waves have grown"),
    ("", "theta waves have grown"),
    ("alpha has faded", "alpha is strong"),
    ("", "the spindle band has risen"),
    ("fast waves have faded", "fast waves are strong"),
)
_CLEAR_BAND_CHANGE = 0.4


def heart_reasons(rows: Floats, pull: Floats) -> Reasons:
    if len(rows) <= BASELINE:
        return (("learning your waking heart rate", -np.inf),)
    changes = change(rows)
    pulls = np.bincount(features.HEART_GROUPS, changes * pull)
    found = []
    bpm = round(float(change(features.bpm_of(rows[:, [features.LEVEL]]))[0]))
    if abs(bpm) >= _CLEAR_BPM and bpm * pulls[rhythm.LEVEL] < 0:
        found.append(
            (f"heart rate {'up' if bpm > 0 else 'down'} {abs(bpm)} bpm", pulls[rhythm.LEVEL])
        )
    for group, column, fall, rise in _HEART:
        if abs(changes[column]) >= _CLEAR_CHANGE and changes[column] * pulls[group] < 0:
            found.append((fall if changes[column] < 0 else rise, pulls[group]))
    return tuple(found)


def eeg_reasons(rows: Floats, pull: Floats) -> Reasons:
    if len(rows) <= BASELINE:
        return (("learning your waking EEG", -np.inf),)
    has_sigma = not np.array_equal(rows[:, 3], rows[:, 4])
    slopes = features.CHANNELS @ pull[: features.CHANNELS.shape[1]]
    return tuple(
        (phrase, moved * slope)
        for (fall, rise), moved, slope in zip(_BANDS, change(rows), slopes, strict=True)
        if abs(moved) >= _CLEAR_BAND_CHANGE
        and (phrase := fall if moved < 0 else rise)
        and (moved * slope < 0) == phrase.endswith("strong")
        and (has_sigma or "spindle" not in phrase)
    )


def shown(heard: Sequence[Testimony], *, for_sleep: bool, asleep: bool) -> tuple[str, ...]:
    """The strongest reasons on the side that has won. `asleep` says that an onset stands."""
    side = 1 if for_sleep else -1
    reasons = sorted(
        (r for testimony in heard for r in testimony.reasons), key=lambda r: -side * r[1]
    )
    phrases = [phrase for phrase, pull in reasons if side * pull >= _LEAST_PULL]
    if not asleep:  # what holds back an announcement is always said
        phrases = [phrase for phrase, pull in reasons if pull == -np.inf] + phrases
    if best := next((testimony.reading for testimony in heard if testimony.reading), None):
        looks = "awake" if side < 0 else "like sleep" if asleep else "drowsy"
        verdict = f"{'the EEG' if best.sensor == 'eeg' else 'your heart rhythm'} looks {looks}"
        if (best.asleep[-1] > _LOOKS_DROWSY) == (side > 0):
            phrases.append(verdict)
    return tuple(dict.fromkeys(phrases))[:4]
