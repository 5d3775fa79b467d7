"""Evidence from EEG."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from napterm.detection.fusion.features import EegFeatures
from napterm.detection.fusion.network import Network
from napterm.detection.fusion.posterior import EPOCH_S
from napterm.detection.fusion.witness import MOVING, Testimony, consult
from napterm.model.samples import Bands, Block, Contact, Eeg, Floats
from napterm.signals.eeg import SLOWEST_HZ, Fault, from_bands, from_raw

_POOR_CONTACT = "The headset has poor contact. Clean the skin, and adjust the band and ear clip."
_PROBLEMS = {
    Fault.SCARCE: "Too little EEG is arriving. Move the headset closer, or charge it.",
    Fault.SLOW: f"The EEG is sampled too slowly. It needs {SLOWEST_HZ:.0f} Hz or more.",
    Fault.FLAT: "The EEG is flat. Check that the headset is on and touches the skin.",
    Fault.CLIPPED: "The EEG is off the scale. Lie still, and check the electrodes.",
    Fault.NOISE: "The EEG is only noise. Check the electrodes, and relax your jaw and brow.",
}
_GOOD_CONTACT = 0.85
_MOST_POOR_SHARE = 0.3
# For a band: what a clear fall from the baseline is called, and a clear rise.
_CHANGES = (
    (4, "fast waves have faded", ""),
    (2, "alpha has faded", ""),
    (3, "", "the spindle band has risen"),
    (0, "", "slow waves have grown"),
)
_CLEAR_CHANGE = 0.4
_PLAINLY_AWAKE = 0.85
# Movement lifts every band this many times above its quietest. Deep sleep lowers beta.
_MOVEMENT = np.array([16, 16, 6, 2, 2])
_EARLY_EPOCHS = 30
_SHORTEST_LULL = 6
_LONGEST_MOVEMENT = 10


class _Stream:
    """Keeps movement out of the baseline, even movement that only quieter minutes show up."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._features = EegFeatures()
        self._last: Floats = np.zeros(0)
        self._quietest: Floats = np.array(np.inf)
        self._early: list[Floats] | None = []
        self._followed: list[int] = []
        self._moving_epochs = 0

    def has_shifted(self, power: Floats) -> bool:
        """Whether the level has changed for good, as when a headset is put on or taken off."""
        fallen = (power * _MOVEMENT < self._quietest).all()
        return bool(fallen) or self._moving_epochs >= _LONGEST_MOVEMENT

    def judge(self, power: Floats) -> Testimony:
        repeated, self._last = np.array_equal(power, self._last), power
        if repeated:
            return Testimony(problem=_PROBLEMS[Fault.FLAT])
        self._quietest = np.minimum(self._quietest, power)
        if self._early is not None:
            self._early = [*self._early, power] if len(self._early) < _EARLY_EPOCHS else None
        self._moving_epochs = self._moving_epochs + 1 if self._is_movement(power) else 0
        if self._moving_epochs:
            return replace(MOVING, sensor="eeg")
        if self._early is not None:
            self._clean_baseline(self._early)
        testimony = consult(self._network, self._features.add(power), "eeg")
        return replace(testimony, phrases=_phrases(self._features, testimony))

    def _clean_baseline(self, early: list[Floats]) -> None:
        """A short lull between two movements is still part of settling down."""
        runs = groupby(range(len(early)), key=lambda epoch: self._is_movement(early[epoch]))
        *lulls, present = (list(run) for moving, run in runs if not moving)
        clean = [epoch for lull in lulls if len(lull) >= _SHORTEST_LULL for epoch in lull] + present
        if clean[:-1] != self._followed:
            self._features = EegFeatures()
            for epoch in clean[:-1]:
                self._features.add(early[epoch])
        self._followed = clean

    def _is_movement(self, power: Floats) -> bool:
        return bool((power > self._quietest * _MOVEMENT).all())


class EegWitness:
    """Every stream has a baseline of its own. A headset's raw signal outranks its band powers."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._streams: dict[tuple[str, bool], _Stream] = {}
        self._contact: dict[str, float] = {}

    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        poor = self._poor_contact(blocks)
        raw: dict[str, list[Eeg]] = {}
        for block in blocks:
            if isinstance(block, Eeg):
                raw.setdefault(block.source, []).append(block)
        powers = {(source, True): from_raw(runs) for source, runs in raw.items()}
        powers |= {(b.source, False): from_bands(b) for b in blocks if isinstance(b, Bands)}
        heard = {
            stream: Testimony(problem=_POOR_CONTACT)
            if stream[0] in poor
            else self._judge(stream, power)
            for stream, power in powers.items()
        }
        # A chip goes on making band powers out of a raw signal that is of no use.
        covered = {source for source, runs in raw.items() if _seconds(runs) > EPOCH_S / 2}
        ranked = [t for (source, is_raw), t in heard.items() if is_raw or source not in covered]
        usable = (testimony for testimony in ranked if testimony.evidence is not None)
        return next(usable, ranked[0] if ranked else Testimony())

    def _judge(self, stream: tuple[str, bool], power: Floats | Fault) -> Testimony:
        if isinstance(power, Fault):
            return Testimony(problem=_PROBLEMS[power])
        if stream not in self._streams or self._streams[stream].has_shifted(power):
            self._streams[stream] = _Stream(self._network)
        return self._streams[stream].judge(power)

    def _poor_contact(self, blocks: Sequence[Block]) -> set[str]:
        poor = {source for source, quality in self._contact.items() if quality < _GOOD_CONTACT}
        for block in blocks:
            if isinstance(block, Contact) and block.sensor == "eeg":
                self._contact[block.source] = float(block.quality[-1])
                if np.mean(block.quality < _GOOD_CONTACT) > _MOST_POOR_SHARE:
                    poor.add(block.source)
                else:
                    poor.discard(block.source)
        return poor


def _seconds(runs: Sequence[Eeg]) -> float:
    return sum(len(run.microvolts) / run.rate_hz for run in runs)


def _phrases(features: EegFeatures, testimony: Testimony) -> tuple[str, ...]:
    course = features.course
    if not course.settled:
        return ("learning your waking EEG",)
    awake = testimony.awake or 0
    if awake > _PLAINLY_AWAKE:
        return ("the EEG looks awake",)
    change = (course.means[2] - course.baseline).tolist()
    said = (
        fall if change[band] < 0 else rise
        for band, fall, rise in _CHANGES
        if abs(change[band]) > _CLEAR_CHANGE
    )
    looks = "drowsy" if awake > 0.5 else "like sleep"
    return (f"the EEG looks {looks}", *filter(None, said))[:3]
