"""Hears each sensor once an epoch, keeps the count of sleep, and decides what to say."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from napterm.detection.fusion import chain
from napterm.detection.fusion.answers import ANSWERS, Asker, Presence, holding
from napterm.detection.fusion.eeg import EegWitness
from napterm.detection.fusion.heart import HeartWitness
from napterm.detection.fusion.ledger import Ledger, chance_of
from napterm.detection.fusion.motion import MotionWitness
from napterm.detection.fusion.network import Models, load_models
from napterm.detection.fusion.reasons import shown
from napterm.detection.fusion.taps import TAPPING, TapWitness
from napterm.detection.fusion.thresholds import Thresholds, thresholds
from napterm.detection.fusion.witness import Reading, Testimony, epoch_ending
from napterm.detection.phrases import OFF_THE_SKIN, SAID_AWAKE
from napterm.model import samples
from napterm.model.estimate import EPOCH_S, Depth, Estimate, SleepState
from napterm.model.naps import SMART_WAKE_CAP_MIN, Plan
from napterm.model.samples import Block, Button, Taps
from napterm.model.sleeper import USUAL_LATENCY_S, Sleeper
from napterm.signals.recent import Skin

_NO_SIGNAL = "No sensor is sending anything usable. Connect one, or use tap mode."
_BY_THE_CLOCK = f"deep sleep often follows {SMART_WAKE_CAP_MIN} min of sleep"
_FIRM_EPOCHS = 3
# A heart looks asleep for a moment in many who rest, so its word is averaged over this long.
_STEADY_EPOCHS = 4
# After this much sleep, doubt no longer withdraws the onset.
_SETTLED_S = 900.0
# The low end of the onset's range, the onset, and the high end, as shares of the surest sleep.
_ONSET_SHARES = (0.12, 0.55, 0.92)
_PAUSED, _DROWSY, _SURE = 0.3, 0.5, 0.8
_SOONEST_DEEP_S = 300.0
# How the log odds of sleep follow the log of a person's time to fall asleep, and for how long.
_PER_LATENCY, _LATENCY_FADES_S = -0.6, 900.0
_OPENING_EPOCHS = 4


class Fusion:
    """Decides once an epoch, except that a proof of being awake counts at once."""

    def __init__(self, plan: Plan, sleeper: Sleeper, models: Models | None = None) -> None:
        models = models or load_models()
        self._profile = sleeper.profile
        self._latency_s = sleeper.fusion.usual_latency_s
        self._ledger = Ledger(self._latency_s, sleeper.fusion.bias_s)
        self._skin = Skin()
        self._eeg = EegWitness(models, sleeper.fusion.baselines)
        self._heart = HeartWitness(models.heart, sleeper.fusion.baselines)
        self._motion = MotionWitness(models.motion)
        self._taps = TapWitness() if plan.tap_mode else None
        self._asker = Asker(plan.nap_s) if plan.check_ins else None
        self._holds = plan.hold
        self._presence = Presence()
        self._answered: set[int] = set()
        self._blocks: list[Block] = []
        self._has_sensor = False
        self._tapped: set[int] = set()
        self._usable_epochs = 0
        self._begun: deque[float] = deque(maxlen=_STEADY_EPOCHS)
        self._estimate = Estimate()

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        self._blocks += blocks
        for block in blocks:
            if isinstance(block, Taps):
                self._tap(block.time_s.tolist())
            elif not isinstance(block, Button):
                self._has_sensor = True
        ahead_s = now_s % EPOCH_S
        if not ahead_s:
            self._close_epoch(now_s)
        elif now_s < EPOCH_S and not self._blocks and not self._tapped:
            self._estimate = Estimate(problem=self._problem(self._hear(now_s)))
        elif any(isinstance(block, Taps) for block in blocks):
            self._estimate = self._awake_now(self._why_awake(len(self._ledger.chances)))
        estimate, chances = self._estimate, self._ledger.chances
        if self._asker:
            estimate = replace(estimate, check_ins=self._asker.check_ins)
        if ahead_s and estimate.slept_s and not estimate.paused:
            return replace(estimate, slept_s=estimate.slept_s + ahead_s * chances[-1], chances=())
        return estimate

    def awake(self, now_s: float) -> Estimate:
        self._tap([now_s])
        self._ledger.wipe(math.ceil(now_s / EPOCH_S))
        self._estimate = replace(
            self._awake_now(SAID_AWAKE),
            state=SleepState.MONITORING,
            confidence=0.0,
            onset_s=None,
            onset_range_s=None,
            slept_s=0.0,
            paused=False,
            chances=(0.0,) * len(self._ledger.chances),
            check_ins=self._asker.check_ins if self._asker else (),
        )
        return self._estimate

    def _tap(self, times_s: list[float]) -> None:
        self._usable_epochs = 0
        for time_s in times_s:
            self._tapped.add(max(math.ceil(time_s / EPOCH_S) - 1, len(self._ledger.chances)))
            if self._taps:
                self._taps.tapped(time_s)
            if self._asker and self._asker.tapped():
                self._answered.add(len(self._ledger.chances))

    def _why_awake(self, epoch: int) -> str:
        return (
            "you answered" if epoch in self._answered else TAPPING if self._taps else "you pressed"
        )

    def _awake_now(self, why: str) -> Estimate:
        estimate = self._estimate
        return replace(
            estimate,
            depth=Depth.AWAKE,
            deep=None,
            evidence=(why,),
            paused=estimate.onset_s is not None,
            problem=None if self._taps else estimate.problem,
        )

    def _hear(self, now_s: float) -> list[Testimony]:
        """From the EEG, the heart, the accelerometer, the taps, and the button."""
        blocks, self._blocks = samples.merged(self._blocks), []
        worn = self._skin.worn(blocks)
        self._presence.hear(now_s, blocks)
        button = self._asker.hear(self._presence) if self._asker else Testimony()
        return [
            self._eeg.hear(now_s, blocks),
            self._heart.hear(now_s, worn),
            self._motion.hear(now_s, worn),
            self._taps.hear(now_s, self._presence) if self._taps else Testimony(),
            holding(self._presence) if self._holds and not self._asker else button,
        ]

    def _close_epoch(self, now_s: float) -> None:
        ledger, now, heard = self._ledger, epoch_ending(now_s), self._hear(now_s)
        ledger.add_epoch()
        for sensor, testimony in zip(("eeg", "heart"), heard, strict=False):
            if reading := testimony.reading:
                ledger.read(reading, self._lift(np.array(reading.epochs) * EPOCH_S))
            ledger.mark_awake(sensor, testimony.awake)
        for testimony in heard:
            if testimony.likelihood is not None:
                ledger.weigh(now, testimony.likelihood)
        if now in self._tapped:
            ledger.weigh(now, ANSWERS if now in self._answered else chain.AWAKE)
        usable = [testimony for testimony in heard if testimony.usable]
        self._has_sensor |= bool(usable)
        if self._has_sensor:
            ledger.revise(tempered=heard[-1].usable)
        self._usable_epochs = self._usable_epochs + 1 if usable else 0
        self._estimate = self._decide(now_s, heard) if usable else self._guess(heard)
        if now in self._tapped and SAID_AWAKE not in self._estimate.evidence:
            self._estimate = self._awake_now(self._why_awake(now))
        if self._asker and self._presence.present:
            asleep = self._estimate.onset_s is not None
            self._asker.consider(ledger.chances, ledger.slept_s, self._tapped, asleep=asleep)

    def _lift(self, time_s: samples.Floats | float) -> samples.Floats:
        """Someone who is known to drop off quickly is likelier to be asleep early on."""
        slower = math.log(self._latency_s / USUAL_LATENCY_S)
        return np.asarray(_PER_LATENCY * slower * np.exp(-time_s / _LATENCY_FADES_S))

    def _problem(self, heard: Sequence[Testimony]) -> str | None:
        problems = [OFF_THE_SKIN] * self._skin.any_off + [t.problem for t in heard if t.problem]
        return problems[0] if problems else None if any(t.reasons for t in heard) else _NO_SIGNAL

    def _guess(self, heard: Sequence[Testimony]) -> Estimate:
        """With no signal the count goes on as a timer's would, and nothing else moves."""
        known = self._estimate
        if known.onset_s is None:
            phrases = tuple(phrase for testimony in heard for phrase, _ in testimony.reasons)
            known = Estimate(evidence=phrases, baselines=known.baselines)
        problem = self._problem(heard)
        return replace(
            known,
            depth=None,
            deep=None,
            problem=problem,
            slept_s=self._ledger.slept_s,
            paused=False,
            guessing=self._has_sensor and problem is not None,
            chances=tuple(self._ledger.revised.round(3).tolist()),
        )

    def _decide(self, now_s: float, heard: Sequence[Testimony]) -> Estimate:
        ledger, usable = self._ledger, [testimony for testimony in heard if testimony.usable]
        by_hand = heard[-1].usable
        reading = next((t.reading for t in usable if t.reading), None)
        limits = thresholds(self._profile, reading.sensor if reading else "other", by_hand=by_hand)
        confidence = ledger.peak
        if reading and not by_hand:
            self._begun.append(reading.begun)
            begun = reading.begun if reading.sensor == "eeg" else float(np.mean(self._begun))
            begun += ledger.swing + float(self._lift(now_s))
            confidence = min(confidence, float(chance_of(begun)))
        elif self._estimate.onset_s is not None and any(t.awake for t in usable):
            confidence = self._estimate.confidence
        if self._estimate.onset_s is not None:
            asleep = confidence >= limits.withdraw or ledger.slept_s >= _SETTLED_S
        else:
            # Where the user can answer, only EEG may announce sleep without their silence.
            voices = (heard[0], heard[-1]) if by_hand else heard
            firm = self._usable_epochs >= _FIRM_EPOCHS and any(t.usable and t.firm for t in voices)
            bar = limits.announce_at(ledger.slept_s)
            asleep = firm and min(confidence, 2 * float(ledger.chances[-1])) >= bar
        onset_s = onset_range_s = None
        if asleep:
            state = SleepState.ASLEEP
            low_s, onset_s, high_s = ledger.onset_s(_ONSET_SHARES)
            onset_range_s = max(low_s - EPOCH_S, 0), min(high_s + EPOCH_S, now_s)
        elif confidence >= limits.confirming:
            state = SleepState.CONFIRMING
        else:
            state = SleepState.POSSIBLE if confidence >= limits.possible else SleepState.MONITORING
        paused = asleep and bool(ledger.chances[-1] < _PAUSED)
        sure = asleep and bool(ledger.chances[-1] >= _DROWSY)
        depth = self._depth(reading, limits, confidence if asleep else 0)
        leaning = not paused if asleep else state is not SleepState.MONITORING
        evidence = shown(usable, for_sleep=leaning, asleep=asleep)
        if not leaning:
            depth = Depth.AWAKE
        if depth is Depth.NEARING_DEEP and limits.deep is None:
            evidence = (*evidence[:3], _BY_THE_CLOCK)
        return Estimate(
            state,
            confidence,
            onset_s,
            onset_range_s,
            depth,
            threshold_bpm=self._heart.awake_bpm,
            evidence=evidence,
            baselines=self._baselines(asleep=asleep),
            slept_s=ledger.slept_s,
            paused=paused,
            chances=tuple(ledger.revised.round(3).tolist()),
            deep=float(chance_of(reading.deep)) if reading and sure else None,
        )

    def _depth(self, reading: Reading | None, limits: Thresholds, confidence: float) -> Depth:
        """Deep sleep is never near while sleep itself is in doubt."""
        chance, slept_s = self._ledger.chances[-1], self._ledger.slept_s
        if chance < _PAUSED:
            return Depth.AWAKE
        if chance < _DROWSY or not confidence:
            return Depth.DROWSY
        if reading and limits.deep is not None:
            near = (
                chance >= _SURE and slept_s >= _SOONEST_DEEP_S and reading.deep_soon >= limits.deep
            )
        else:
            near = slept_s >= SMART_WAKE_CAP_MIN * 60
        return Depth.NEARING_DEEP if near and confidence >= _DROWSY else Depth.LIGHT

    def _baselines(self, *, asleep: bool) -> dict[str, float]:
        """This person's signal at the start and at taps, and in their first sure sleep."""
        chances = self._ledger.chances
        awake = [
            *np.flatnonzero(chances < _PAUSED)[:_OPENING_EPOCHS].tolist(),
            *sorted(self._tapped)[:20],
        ]
        sleep = np.flatnonzero(chances > _SURE)[:36].tolist() if asleep else []
        kept = self._eeg.usual(awake, sleep) | self._heart.usual(awake, sleep)
        return kept | ({"awake_bpm": bpm} if (bpm := self._heart.awake_bpm) else {})
