"""Naps cut from scored nights, and run through the same `Nap` that a user's would be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from napterm.detection.fusion.detector import Fusion
from napterm.detection.fusion.network import Networks
from napterm.detection.fusion.posterior import EPOCH_S
from napterm.model.naps import Plan
from napterm.model.samples import Bands, Block
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import Nap, replay
from tools.train.corpus import LONG_WAKE, WAKE, Ints, Night, wake_spells

# For each set and person, networks that were fitted without that person.
Unseen = Mapping[tuple[str, str], Networks]
TIMED = Plan(nap_s=20 * 60, limit_s=70 * 60, smart_wake=False)
GUARDED = replace(TIMED, nap_s=30 * 60, smart_wake=True)
_LATENCIES = range(6, 61)
_LONGEST_GAP_S = 120
_TILT = 1.5


@dataclass(frozen=True, eq=False)
class Case:
    """`start` and `onset` are epochs of the night. `gains` multiply the EEG bands."""

    night: Night
    start: int
    onset: int
    gains: tuple[float, ...] = ()

    @property
    def onset_s(self) -> float:
        return (self.onset - self.start) * EPOCH_S

    @property
    def stages(self) -> Ints:
        return self.night.stages[self.start :]

    def blocks(self, plan: Plan) -> list[Block]:
        block = self.night.block(self.start * EPOCH_S, self.start * EPOCH_S + plan.limit_s)
        if self.gains and isinstance(block, Bands):
            block = replace(block, power=block.power * self.gains)
        return [block]

    def run(self, plan: Plan, unseen: Unseen, sleeper: Sleeper | None = None) -> Nap:
        sleeper = sleeper or Sleeper()
        networks = unseen[self.night.kind, self.night.person]
        detector = Fusion(plan, sleeper, networks) if plan.detector == "fusion" else None
        nap = replay(plan, sleeper, self.blocks(plan), detector=detector)
        if nap.watch.failures:
            raise nap.watch.failures[0]
        return nap


def starts_before(night: Night, spell: tuple[int, int]) -> list[int]:
    """The epochs of a spell awake, 3 to 30 minutes before its end, from which there is a signal."""
    first, onset = spell
    time_s = night.rows[: night.rows[:, 0].searchsorted(onset * EPOCH_S) + 1, 0]
    resumed_s = time_s[np.diff(time_s, prepend=0) > _LONGEST_GAP_S].max(initial=0)
    return [onset - n for n in _LATENCIES if onset - n >= max(first, resumed_s / EPOCH_S)]


def cut_cases(nights: Sequence[Night], each: int, random: np.random.Generator) -> list[Case]:
    cases = []
    for night in nights:
        spell = wake_spells(night.stages)[0]
        starts = random.permutation(starts_before(night, spell))[:each]
        cases += [Case(night, int(start), spell[1]) for start in starts]
    return cases


def tilted(cases: Sequence[Case], random: np.random.Generator) -> list[Case]:
    """As if from other headsets, each with a gain of its own in every band."""
    return [replace(c, gains=tuple(np.exp(random.uniform(-_TILT, _TILT, 5)))) for c in cases]


def long_wakes(nights: Sequence[Night]) -> list[Case]:
    """Every unbroken run of 20 minutes or more that was scored as wake. `onset` is its end."""
    cases = []
    for night in nights:
        edges = np.flatnonzero(np.diff(night.stages == WAKE, prepend=False, append=False))
        runs = edges.reshape(-1, 2).tolist()
        cases += [Case(night, start, end) for start, end in runs if end - start >= LONG_WAKE]
    return cases
