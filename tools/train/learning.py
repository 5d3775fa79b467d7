"""Does one rated nap help the next? Ratings are derived from the laboratory's stages."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from napterm.detection.learning import learn
from napterm.detection.learning.lessons import verdict_of
from napterm.model.naps import NapRecord, Outcome, Rating
from napterm.model.numbers import DAY_S
from napterm.model.sleeper import Profile, Sleeper
from napterm.nap.vitals import measure
from tools.train.corpus import Night, wake_spells
from tools.train.scores import Figures, alarm_errors_min, alarm_figures
from tools.train.trials import TIMED, Case, Unseen, starts_before


def pairs_of_naps(
    nights: Sequence[Night], each: int, random: np.random.Generator
) -> list[tuple[Case, Case]]:
    """From a person's first night and their second; with one night, from its longest awakening.

    The two starts are drawn apart, so the first nap says nothing of how long the second takes.
    """
    pairs = []
    for _, group in groupby(nights, key=lambda night: night.person):
        first, *others = group
        spells = wake_spells(first.stages)
        if others:
            second = others[0], wake_spells(others[0].stages)[0]
        elif first.kind != "eeg" and len(spells) > 1:
            second = first, max(spells[1:], key=lambda spell: spell[1] - spell[0])
        else:
            continue
        both = (first, spells[0]), second
        if all(starts := [starts_before(*one) for one in both]):
            for _ in range(each):
                taught, tested = (
                    Case(night, int(random.choice(choices)), spell[1])
                    for (night, spell), choices in zip(both, starts, strict=True)
                )
                pairs.append((taught, tested))
    return pairs


def learning_figures(
    pairs: Sequence[tuple[Case, Case]], unseen: Unseen, detector: str
) -> dict[str, Figures]:
    plan = replace(TIMED, detector=detector)
    outcomes: dict[str, list[Outcome]] = {"nothing": [], "a verdict": [], "a stated onset": []}
    for taught, tested in pairs:
        outcome = taught.run(plan, unseen).outcome
        vitals = measure(taught.blocks(plan), outcome)
        stated = NapRecord(
            "", 0, 0, plan, Sleeper(), outcome, vitals=vitals, rating=Rating(onset_s=taught.onset_s)
        )
        histories = (), (replace(stated, rating=Rating(verdict_of(stated))),), (stated,)
        for found, naps in zip(outcomes.values(), histories, strict=True):
            found.append(tested.run(plan, unseen, learn(Profile(), naps, [], DAY_S)).outcome)
    figures = {}
    for lesson, found in outcomes.items():
        errors = alarm_errors_min([tested for _, tested in pairs], found)
        figures[lesson] = alarm_figures(errors) | {
            "mean error, min": f"{np.mean(np.abs(errors)):.2f}",
            "naps": str(len(pairs)),
        }
    return figures
