"""Joins the sensors' evidence into one belief about sleep onset, and decides what to say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from napterm.detection.fusion.depth import depth
from napterm.detection.fusion.eeg import EegWitness
from napterm.detection.fusion.heart import HeartWitness
from napterm.detection.fusion.motion import MotionWitness
from napterm.detection.fusion.network import Networks, load_networks
from napterm.detection.fusion.posterior import EPOCH_S, Posterior, typical_latency_s
from napterm.detection.fusion.taps import TapWitness
from napterm.detection.fusion.thresholds import Thresholds, thresholds
from napterm.detection.fusion.witness import Testimony, Witness
from napterm.detection.phrases import OFF_THE_SKIN, SAID_AWAKE
from napterm.model import samples
from napterm.model.estimate import Depth, Estimate, SleepState
from napterm.model.naps import Plan
from napterm.model.numbers import clamp
from napterm.model.samples import Block, Taps
from napterm.model.sleeper import Sleeper
from napterm.signals.recent import Skin

_NO_SIGNAL = "No sensor is sending anything usable. Connect one, or use tap mode."
_AWAKE_BPM = "awake_bpm"
# Beside EEG, the heart adds less than it would tell alone: both follow the same stirrings.
_HEART_BESIDE_EEG = 0.4
_FIRM_EPOCHS = 3
# Waking after this much sleep is an interruption. It no longer moves the onset.
_SETTLED_S = 1500.0
_SETTLED = 0.9
# The posterior is a little too sure of itself, so these quantiles hold about nine onsets in ten.
_RANGE = (0.015, 0.96)


class Fusion:
    """Decides once an epoch, except that a proof of being awake counts at once."""

    def __init__(self, plan: Plan, sleeper: Sleeper, networks: Networks | None = None) -> None:
        networks = networks or load_networks()
        self._profile = sleeper.profile
        self._bias_s = sleeper.fusion.bias_s
        self._posterior = Posterior(typical_latency_s(sleeper.fusion))
        self._skin = Skin()
        self._eeg = EegWitness(networks.eeg)
        self._heart = HeartWitness(networks, sleeper.fusion.baselines.get(_AWAKE_BPM))
        self._taps = TapWitness()
        self._others: list[Witness] = [self._taps] * plan.tap_mode + [MotionWitness()]
        self._blocks: list[Block] = []
        self._epoch_start_s = 0.0
        self._awake_s = 0.0
        self._usable_epochs = 0
        self._settled = False
        self._estimate = Estimate()

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        self._blocks += blocks
        for block in blocks:
            if isinstance(block, Taps):
                for time_s in block.time_s.tolist():
                    self._taps.tapped(time_s)
                self._withdraw(samples.last_s(block), "you are still tapping")
        if now_s >= self._epoch_start_s + EPOCH_S:
            self._close_epoch(now_s)
        elif not self._epoch_start_s and not self._blocks and not self._awake_s:
            self._go_blind([witness.hear(now_s, ()) for witness in self._others])
        return self._estimate

    def awake(self, now_s: float) -> Estimate:
        self._taps.tapped(now_s)
        self._withdraw(now_s, SAID_AWAKE)
        return self._estimate

    def _withdraw(self, awake_s: float, why: str) -> None:
        self._awake_s = max(self._awake_s, awake_s)
        self._posterior.rule_out(self._awake_s)
        self._usable_epochs, self._settled = 0, False
        self._estimate = Estimate(
            depth=Depth.AWAKE,
            evidence=(why,),
            threshold_bpm=self._estimate.threshold_bpm,
            problem=None if self._taps in self._others else self._estimate.problem,
            baselines=self._estimate.baselines,
        )

    def _close_epoch(self, now_s: float) -> None:
        blocks, self._blocks = samples.merged(self._blocks), []
        start_s, self._epoch_start_s = self._epoch_start_s, now_s
        worn = self._skin.worn(blocks)
        eeg, heart = self._eeg.hear(now_s, blocks), self._heart.hear(now_s, worn)
        if eeg.evidence is not None and heart.evidence is not None:
            heart = replace(heart, evidence=heart.evidence * _HEART_BESIDE_EEG)
        heard = [eeg, heart, *(witness.hear(now_s, worn) for witness in self._others)]
        usable = [testimony for testimony in heard if testimony.evidence is not None]
        if not usable:
            self._go_blind(heard)
            return
        self._usable_epochs += 1
        if not self._settled:
            evidence = [t.evidence for t in usable if t.evidence is not None]
            self._posterior.add(start_s, np.sum(evidence, axis=0))
            self._posterior.rule_out(self._awake_s)
        self._decide(now_s, usable, thresholds(self._profile, self._bias_s, usable[0].sensor))

    def _go_blind(self, heard: Sequence[Testimony]) -> None:
        """A countdown goes on without a signal, but nothing else may move."""
        self._usable_epochs = 0
        problems = [OFF_THE_SKIN] * self._skin.any_off + [t.problem for t in heard if t.problem]
        phrases = tuple(phrase for testimony in heard for phrase in testimony.phrases)
        problem = problems[0] if problems else None if phrases else _NO_SIGNAL
        if self._estimate.onset_s is None:
            self._estimate = Estimate(
                evidence=phrases, problem=problem, baselines=self._estimate.baselines
            )
        else:
            self._estimate = replace(self._estimate, depth=None, problem=problem)

    def _decide(self, now_s: float, usable: Sequence[Testimony], limits: Thresholds) -> None:
        posterior = self._posterior
        confidence = posterior.asleep
        if self._estimate.onset_s is not None:
            asleep = confidence >= limits.withdraw
        else:
            firm = self._usable_epochs >= _FIRM_EPOCHS and any(t.firm for t in usable)
            asleep = firm and confidence >= limits.announce
        onset_s = onset_range_s = None
        if asleep:
            state = SleepState.ASLEEP
            low_s, onset_s, high_s = (
                clamp(posterior.onset_s(share) + self._bias_s, self._awake_s, now_s)
                for share in (_RANGE[0], limits.onset_share, _RANGE[1])
            )
            onset_range_s = low_s, min(high_s + EPOCH_S, now_s)
            self._settled |= confidence >= _SETTLED and now_s - high_s >= _SETTLED_S
        elif confidence >= limits.confirming:
            state = SleepState.CONFIRMING
        else:
            state = SleepState.POSSIBLE if confidence >= limits.possible else SleepState.MONITORING
        slept_s = None if onset_s is None else now_s - onset_s
        awake_bpm = self._heart.awake_bpm
        self._estimate = Estimate(
            state,
            confidence,
            onset_s,
            onset_range_s,
            depth(usable[0], slept_s, posterior, limits),
            threshold_bpm=awake_bpm,
            evidence=tuple(dict.fromkeys(phrase for t in usable for phrase in t.phrases))[:4],
            baselines={_AWAKE_BPM: awake_bpm} if awake_bpm else {},
        )
