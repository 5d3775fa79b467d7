"""Runs cases through the same `Nap` that a user's would be, with models that never saw them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from napterm.detection.fusion.detector import Fusion
from napterm.detection.fusion.network import Models
from napterm.model.bands import FIVE_BANDS, MUSE_BANDS
from napterm.model.estimate import EPOCH_S, CheckIn, Estimate
from napterm.model.naps import Outcome, Plan
from napterm.model.samples import (
    BUTTON_EVERY_S,
    UP,
    Bands,
    Beats,
    Block,
    Button,
    HeartRate,
    Taps,
    last_s,
)
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import Nap, replay
from napterm.signals.recent import Series
from tools.train.corpus import Case
from tools.train.damage import Damage, as_pulse, damaged, without_sigma

# For each person, models that were fitted without them.
Unseen = Mapping[tuple[str, str], Models]
TIMED = Plan(nap_s=20 * 60, limit_s=70 * 60, smart_wake=False)
DAMAGES = {
    "strap": Damage(2, missed=0.02, doubled=0.01, gaps=0.035),
    "jitter10": Damage(10),
    "jitter30": Damage(30),
}
_AWAKE_S = 50 * 60
_TILT = 1.5
_LOST_AFTER_S = 300
# The shares of sigma that go to alpha and to beta: none, or as Muse's edge at 13 Hz divides it.
_WITHOUT_SIGMA = {"nosigma": (0, 0), "muse": (0.25, 0.75)}


def signal(case: Case, variant: str, length_s: float) -> Block:
    """A case's samples, timed from its start, as a `variant` of its sensor would give them."""
    record, start_s = case.record, case.start * EPOCH_S
    if record.kind == "awake":
        length_s = _AWAKE_S
    if variant == "lost":
        length_s = _LOST_AFTER_S
    first, last = record.rows[:, 0].searchsorted((start_s, start_s + length_s), side="right")
    time_s, values = record.rows[first:last, 0] - start_s, record.rows[first:last, 1:]
    random = np.random.default_rng([case.start, *record.name.encode()])
    if variant in _WITHOUT_SIGMA:
        return Bands(time_s, without_sigma(values, *_WITHOUT_SIGMA[variant]), MUSE_BANDS)
    if record.kind == "eeg":
        gains = np.exp(random.uniform(-_TILT, _TILT, 5) * (variant == "tilted"))
        return Bands(time_s, values * gains, FIVE_BANDS)
    series = Series(time_s, values[:, 0])
    if record.kind == "wrist":
        return HeartRate(*series)
    if variant == "pulse":
        return HeartRate(*as_pulse(series))
    return Beats(*damaged(series, DAMAGES.get(variant, Damage()), random))


def answering(case: Case, variant: str, unseen: Unseen, nap_s: float) -> Outcome:
    """A simulated sleeper answers each tone 2 s later, at a rate that follows the real stage."""
    random = np.random.default_rng([case.start, *case.record.name.encode(), 1])
    awake = random.uniform(0.88, 1)
    rates = (awake, random.uniform(0.05, 0.45), 0.016, 0.001, 0.001, awake)  # the last is unscored
    plan, block = replace(TIMED, nap_s=nap_s, check_ins=True), signal(case, variant, TIMED.limit_s)
    nap = Nap(plan, Sleeper(), Fusion(plan, Sleeper(), unseen[case.record.person]))
    there_s = np.arange(0, last_s(block), BUTTON_EVERY_S)
    for each in (
        Taps(np.ones(1)),
        Button(there_s, there_s * 0 + UP),
        *[block] * (variant != "none"),
    ):
        nap.feed(each)
    while nap.watching and (now_s := nap.next_change_s()) is not None:
        nap.advance(now_s)
        stage = case.stages[int(now_s // EPOCH_S) :][:1]
        asked = CheckIn(now_s) in nap.outcome.check_ins and len(stage)
        if asked and random.random() < rates[stage[0]]:
            nap.feed(Taps(np.array([now_s + 2])))
    if nap.watch.failures:
        raise nap.watch.failures[0]
    return nap.outcome


class Trial:
    """One case under several plans. The detector knows no plan, so it takes each step once."""

    def __init__(
        self,
        case: Case,
        variant: str,
        unseen: Unseen,
        sleeper: Sleeper | None = None,
        length_s: float = TIMED.limit_s,
    ) -> None:
        self.case = case
        self.block = signal(case, variant, length_s)
        self._sleeper = sleeper or Sleeper()
        self._fusion = Fusion(TIMED, self._sleeper, unseen[case.record.person])
        self._estimates: dict[float, Estimate] = {}

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        if now_s not in self._estimates:
            self._estimates[now_s] = self._fusion.step(now_s, blocks)
        return self._estimates[now_s]

    def awake(self, now_s: float) -> Estimate:
        return self._fusion.awake(now_s)

    def run(self, until_s: float | None = None, **changes: float | str) -> Nap:
        plan = replace(TIMED, **changes)  # type: ignore[arg-type]
        detector = self if plan.detector == "fusion" else None
        nap = replay(plan, self._sleeper, [self.block], until_s=until_s, detector=detector)
        if nap.watch.failures:
            raise nap.watch.failures[0]
        return nap
