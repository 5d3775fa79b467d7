"""Evidence from EEG."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from napterm.detection.fusion import features, witness
from napterm.detection.fusion.network import Ensemble, Models
from napterm.detection.fusion.reasons import MOVING, eeg_reasons
from napterm.detection.fusion.witness import Testimony
from napterm.model.bands import MUSE_BANDS
from napterm.model.estimate import EPOCH_S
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
# Movement lifts every band this many times above its quietest. Deep sleep lowers beta.
_MOVEMENT = np.array([16, 16, 6, 2, 2])
_EARLY_EPOCHS = 30
_LATER = 3  # after those, sleep itself may lift every band in someone whose waking EEG is faint
_SHORTEST_LULL = 6
_LONGEST_MOVEMENT = 10
_SAME_HEADSET = 2.5


class _Stream:
    """Keeps movement out of the baseline, even movement that only quieter minutes show up."""

    def __init__(self, ensemble: Ensemble, own: Floats) -> None:
        self.rows: dict[int, Floats] = {}
        self._ensemble = ensemble
        self._own = own
        self._last: Floats = np.zeros(0)
        self._quietest: Floats = np.array(np.inf)
        self._early: dict[int, Floats] | None = {}
        self._moving_epochs = 0

    def has_shifted(self, power: Floats) -> bool:
        """Whether the level has changed for good, as when a headset is put on or taken off."""
        fallen = (power * _MOVEMENT < self._quietest).all()
        return bool(fallen) or self._moving_epochs >= _LONGEST_MOVEMENT

    def judge(self, now: int, power: Floats) -> Testimony:
        repeated, self._last = np.array_equal(power, self._last), power
        if repeated:
            return Testimony(problem=_PROBLEMS[Fault.FLAT])
        self._quietest = np.minimum(self._quietest, power)
        if self._early is not None:
            self._early = self._early | {now: power} if len(self._early) < _EARLY_EPOCHS else None
        self._moving_epochs = self._moving_epochs + 1 if self._is_movement(power) else 0
        if self._moving_epochs:
            return Testimony(awake=(now,), reasons=(MOVING,), firm=False)
        self.rows[now] = np.log(power)
        witness.forget_the_middle(self.rows)
        if self._early is not None:
            self.rows = {epoch: np.log(self._early[epoch]) for epoch in self._settled(self._early)}
        epochs = witness.in_view(list(self.rows))
        rows = np.array([self.rows[epoch] for epoch in epochs])
        # Earlier naps are no guide if they were taken with another headset.
        alike = np.abs(rows[0] - self._own[0]).max() < _SAME_HEADSET
        inputs = features.eeg_inputs(rows, self._own if alike else self._own * np.nan)
        reading = witness.consult(self._ensemble, inputs, epochs, "eeg")
        return Testimony(reading, reasons=eeg_reasons(rows, self._ensemble.pull))

    def _settled(self, early: dict[int, Floats]) -> list[int]:
        """A short lull between two movements is still part of settling down."""
        runs = groupby(early, key=lambda epoch: self._is_movement(early[epoch]))
        *lulls, present = (list(run) for moving, run in runs if not moving)
        return [epoch for lull in lulls if len(lull) >= _SHORTEST_LULL for epoch in lull] + present

    def _is_movement(self, power: Floats) -> bool:
        factor = _MOVEMENT if self._early is not None else _MOVEMENT * _LATER
        return bool((power > self._quietest * factor).all())


class EegWitness:
    """Every stream has a baseline of its own. A headset's raw signal outranks its band powers."""

    def __init__(self, models: Models, baselines: Mapping[str, float]) -> None:
        self._models = models
        self._without_sigma: set[tuple[str, bool]] = set()
        self._own = witness.own_values(baselines, "eeg", len(features.EEG_OWN))
        self._streams: dict[tuple[str, bool], _Stream] = {}
        self._contact: dict[str, float] = {}

    def hear(self, end_s: float, blocks: Sequence[Block]) -> Testimony:
        poor = self._poor_contact(blocks)
        raw: dict[str, list[Eeg]] = {}
        for block in blocks:
            if isinstance(block, Eeg):
                raw.setdefault(block.source, []).append(block)
            elif isinstance(block, Bands) and block.names == MUSE_BANDS:
                self._without_sigma.add((block.source, False))
        powers = {(source, True): from_raw(runs) for source, runs in raw.items()}
        powers |= {(b.source, False): from_bands(b) for b in blocks if isinstance(b, Bands)}
        heard = {
            stream: Testimony(problem=_POOR_CONTACT)
            if stream[0] in poor
            else self._judge(witness.epoch_ending(end_s), stream, power)
            for stream, power in powers.items()
        }
        # A chip goes on making band powers out of a raw signal that is of no use.
        covered = {source for source, runs in raw.items() if _seconds(runs) > EPOCH_S / 2}
        ranked = [t for (source, is_raw), t in heard.items() if is_raw or source not in covered]
        usable = (testimony for testimony in ranked if testimony.usable)
        return next(usable, ranked[0] if ranked else Testimony())

    def usual(self, awake: Sequence[int], asleep: Sequence[int]) -> dict[str, float]:
        streams = sorted(self._streams.items(), key=lambda item: (item[0][1], len(item[1].rows)))
        rows = streams[-1][1].rows if streams else {}
        return witness.keep_values("eeg", rows, features.EEG_OWN, awake, asleep)

    def _judge(self, now: int, stream: tuple[str, bool], power: Floats | Fault) -> Testimony:
        if isinstance(power, Fault):
            return Testimony(problem=_PROBLEMS[power])
        if stream not in self._streams or self._streams[stream].has_shifted(power):
            ensemble = self._models.muse if stream in self._without_sigma else self._models.eeg
            self._streams[stream] = _Stream(ensemble, self._own)
        return self._streams[stream].judge(now, power)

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
