"""`classic`: heart rate under a threshold, and stillness, after the PowerNap watch app."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from napterm.detection.base import STEP_S
from napterm.detection.body import Body
from napterm.detection.classic_settings import age_group, classic_settings
from napterm.detection.phrases import (
    FROM_THE_WEEK,
    FROZEN,
    OFF_THE_SKIN,
    SAID_AWAKE,
    STILLNESS_WAIVED,
)
from napterm.model.estimate import Estimate, SleepState
from napterm.model.naps import Plan
from napterm.model.numbers import clamp
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper
from napterm.signals.exertion import BUSY_BPM
from napterm.signals.heart import RESTING_SPAN_S, median_bpm
from napterm.signals.motion import Movement
from napterm.wording import duration

_NO_HEART_RATE = (
    "The classic detector needs heart rate, and none is coming in. "
    "Put on a heart-rate sensor and connect it, or use the fusion detector."
)
_TOO_SLOW = (
    "Heart rate reads about half your resting rate or less, as when a sensor misses beats. "
    "Wear it snugly, and check the resting rate in your profile."
)
_FIRST_MINUTES = "this nap's first 2 minutes"
_LEAST_SHARE = 0.55
_STILL_SPAN_S = 30.0
_ROUNDING = 1e-9


class _Resting(NamedTuple):
    bpm: float
    origin: str


class Classic:
    def __init__(self, plan: Plan, sleeper: Sleeper) -> None:
        self._settings = classic_settings(sleeper)
        self._default_bpm = age_group(sleeper.profile.age).resting_bpm
        self._resting = _known_resting(sleeper)
        self._body = Body(RESTING_SPAN_S + STEP_S)
        self._movement = Movement(_STILL_SPAN_S)
        self._possible_s: float | None = None
        self._asleep: Estimate | None = None

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        self._movement.add(now_s, self._body.add(now_s, blocks))
        return self._asleep or self._evaluate(now_s)

    def awake(self, now_s: float) -> Estimate:
        self._possible_s = self._asleep = None
        threshold_bpm = self._settings.threshold_bpm(self._resting.bpm) if self._resting else None
        return Estimate(threshold_bpm=threshold_bpm, evidence=(SAID_AWAKE,))

    def _evaluate(self, now_s: float) -> Estimate:
        self._resting = resting = self._find_resting(now_s)
        bpm, unrest = self._body.bpm, self._body.unrest
        if resting and bpm is not None and resting.bpm * _LEAST_SHARE <= bpm < BUSY_BPM:
            return self._judge(now_s, bpm, resting)
        self._possible_s = None
        problem = self._problem() if bpm is None else None
        if resting is None:
            waiting = unrest or "no usable heart rate", "your resting rate is not measured yet"
            if not unrest and now_s < RESTING_SPAN_S:
                left = duration(RESTING_SPAN_S - now_s)
                waiting = f"measuring your resting heart rate: {left} to go", self._motion_phrase()
            return Estimate(evidence=waiting, problem=problem)
        busy = unrest if bpm is not None and bpm >= BUSY_BPM else None
        return Estimate(
            threshold_bpm=self._settings.threshold_bpm(resting.bpm),
            evidence=(busy or "no usable heart rate", _resting_phrase(resting)),
            problem=None if busy else problem or _TOO_SLOW,
        )

    def _find_resting(self, now_s: float) -> _Resting | None:
        """The first 2 minutes stand until they prove to have been a cool-down."""
        body, known = self._body, self._resting
        exerted = body.exerted_s <= RESTING_SPAN_S
        if known and not (exerted and known.origin == _FIRST_MINUTES):
            return known
        if exerted:
            bpm = median_bpm(body.rates, now_s - RESTING_SPAN_S, now_s)
            settled = body.bpm is not None and not body.unrest
            return _Resting(bpm, "when your pulse had settled") if bpm and settled else None
        if now_s < RESTING_SPAN_S:
            return None
        if bpm := median_bpm(body.rates, -math.inf, RESTING_SPAN_S):
            return _Resting(bpm, _FIRST_MINUTES)
        return _Resting(self._default_bpm, "a default for your age")

    def _judge(self, now_s: float, bpm: float, resting: _Resting) -> Estimate:
        settings = self._settings
        threshold_bpm = settings.threshold_bpm(resting.bpm)
        still_share = self._movement.still_share()
        low = bpm <= threshold_bpm + _ROUNDING
        still = still_share is None or still_share * 100 >= settings.still_percent - _ROUNDING
        state, confirmed_s = self._advance(now_s, low and still)
        required_bpm = max(resting.bpm - threshold_bpm, _ROUNDING)
        heart_score = 1.0 if low else clamp((resting.bpm - bpm) / required_bpm, 0, 1)
        if state is SleepState.ASLEEP:
            heart = f"heart rate stayed at or under {threshold_bpm:.1f} bpm"
        else:
            relation = "at or under" if low else "over"
            heart = f"heart rate {bpm:.1f}, {relation} the threshold of {threshold_bpm:.1f}"
        evidence = [heart, self._motion_phrase(), _resting_phrase(resting)]
        if low and not still:
            evidence[:2] = evidence[1], heart
        if state is SleepState.CONFIRMING:
            held = f"held for {duration(confirmed_s)} of {duration(settings.confirmation_s)}"
            evidence.insert(1, held)
        estimate = Estimate(
            state=state,
            confidence=_confidence(heart_score, still_share, confirmed_s / settings.confirmation_s),
            onset_s=self._possible_s if state is SleepState.ASLEEP else None,
            threshold_bpm=threshold_bpm,
            evidence=tuple(evidence),
        )
        if state is SleepState.ASLEEP:
            self._asleep = estimate
        return estimate

    def _advance(self, now_s: float, both_hold: bool) -> tuple[SleepState, float]:
        """The new state, and how long it has been confirming."""
        if not both_hold:
            self._possible_s = None
            return SleepState.MONITORING, 0.0
        if self._possible_s is None:
            self._possible_s = now_s
            return SleepState.POSSIBLE, 0.0
        confirmed_s = now_s - self._possible_s - STEP_S
        done = confirmed_s >= self._settings.confirmation_s - _ROUNDING
        return SleepState.ASLEEP if done else SleepState.CONFIRMING, confirmed_s

    def _problem(self) -> str:
        if self._body.skin.any_off:
            return OFF_THE_SKIN
        return FROZEN if self._body.heart.any_frozen else _NO_HEART_RATE

    def _motion_phrase(self) -> str:
        share = self._movement.still_share()
        if share is None:
            return STILLNESS_WAIVED
        return f"still {share:.0%} of the time, needs {self._settings.still_percent:.0f}%"


def _confidence(heart_score: float, still_share: float | None, confirmed_share: float) -> float:
    """A waived motion condition is no evidence, so the other two terms share out its weight."""
    known = 0.5 * heart_score + 0.2 * min(confirmed_share, 1)
    return min(known / 0.7 if still_share is None else known + 0.3 * still_share, 1.0)


def _known_resting(sleeper: Sleeper) -> _Resting | None:
    if sleeper.profile.resting_bpm:
        return _Resting(sleeper.profile.resting_bpm, "your own figure")
    if sleeper.week_resting_bpm and sleeper.week_resting_bpm < BUSY_BPM:
        return _Resting(sleeper.week_resting_bpm, FROM_THE_WEEK)
    return None


def _resting_phrase(resting: _Resting) -> str:
    return f"resting {resting.bpm:.0f} bpm, from {resting.origin}"
