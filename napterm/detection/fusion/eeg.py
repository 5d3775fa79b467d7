"""Evidence from EEG."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from napterm.detection.fusion.features import EegFeatures
from napterm.detection.fusion.network import Network
from napterm.detection.fusion.witness import MOVING, Testimony, consult
from napterm.model import samples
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
# Movement lifts every band this many times above its quietest. Deep sleep lowers beta.
_MOVEMENT = np.array([16, 16, 6, 2.5, 2.5])
_EARLY_EPOCHS = 30


class _Stream:
    """Keeps movement out of the baseline, even movement that only quieter minutes show up."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._features = EegFeatures()
        self._last: Floats = np.zeros(0)
        self._quietest: Floats = np.array(np.inf)
        self._early: list[Floats] | None = []

    def judge(self, power: Floats) -> Testimony:
        repeated, self._last = np.array_equal(power, self._last), power
        if repeated:
            return Testimony(problem=_PROBLEMS[Fault.FLAT])
        self._quietest = np.minimum(self._quietest, power)
        if self._is_movement(power):
            return MOVING
        if self._early is not None:
            clean = [epoch for epoch in self._early if not self._is_movement(epoch)]
            if len(clean) < len(self._early):
                self._features = EegFeatures()
                for epoch in clean:
                    self._features.add(epoch)
            self._early = [*clean, power] if len(clean) < _EARLY_EPOCHS else None
        testimony = consult(self._network, self._features.add(power), "eeg")
        return replace(testimony, phrases=_phrases(self._features, testimony))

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
        spoiled = {
            s for s, runs in raw.items() if sum(map(samples.size, runs)) > 15 * runs[0].rate_hz
        }
        ranked = [t for (source, is_raw), t in heard.items() if is_raw or source not in spoiled]
        usable = (testimony for testimony in ranked if testimony.evidence is not None)
        return next(usable, ranked[0] if ranked else Testimony())

    def _judge(self, stream: tuple[str, bool], power: Floats | Fault) -> Testimony:
        if isinstance(power, Fault):
            return Testimony(problem=_PROBLEMS[power])
        if stream not in self._streams:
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


def _phrases(features: EegFeatures, testimony: Testimony) -> tuple[str, ...]:
    course = features.course
    if not course.settled:
        return ("learning your waking EEG",)
    if (testimony.awake or 0) > 0.5:
        return ("the EEG looks awake",)
    change = (course.means[2] - course.baseline).tolist()
    said = (
        fall if change[band] < 0 else rise
        for band, fall, rise in _CHANGES
        if abs(change[band]) > _CLEAR_CHANGE
    )
    return ("the EEG looks like sleep", *filter(None, said))[:3]
