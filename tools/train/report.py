"""Prints the cross-validated figures as Markdown tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tools.train import scores
from tools.train.corpus import Night
from tools.train.learning import learning_figures, pairs_of_naps
from tools.train.scores import Figures
from tools.train.trials import TIMED, Unseen, cut_cases, long_wakes, tilted

_STARTS = {"eeg": 10, "wrist": 30, "beats": 20}


def report(nights: Mapping[str, Sequence[Night]], unseen: Unseen, seed: int) -> None:
    random = np.random.default_rng(seed)
    sets = {kind: cut_cases(nights[kind], _STARTS[kind], random) for kind in nights}
    sets["eeg, tilted"] = tilted(sets["eeg"], random)
    onset, wake, calibration, awake, learning = (dict[str, Figures]() for _ in range(5))
    for name, cases in sorted(sets.items()):
        people = len({case.night.person for case in cases})
        print(f"{name}: {len(cases)} naps of {people} people", flush=True)
        naps = [case.run(TIMED, unseen) for case in cases]
        onset[f"{name}: fusion"] = scores.onset_figures(cases, naps)
        wake[f"{name}: depth"] = scores.wake_rule_figures(cases, unseen, "depth")
        if name not in nights:
            continue
        calibration[name] = scores.calibration(cases, naps)
        detectors = ["fusion"]
        if name != "eeg":
            detectors.append("classic")
            naps = [case.run(replace(TIMED, detector="classic"), unseen) for case in cases]
            onset[f"{name}: classic"] = scores.onset_figures(cases, naps)
            wake[f"{name}: lorenz"] = scores.wake_rule_figures(cases, unseen, "lorenz")
        timer_s = scores.best_timer_s(cases)
        onset[f"{name}: timer"] = scores.alarm_figures([(timer_s - c.onset_s) / 60 for c in cases])
        wake[f"{name}: off"] = scores.wake_rule_figures(cases, unseen, None)
        wake[f"{name}: timer, 20 min"] = scores.wake_figures(
            cases, [timer_s + TIMED.nap_s] * len(cases)
        )
        pairs = pairs_of_naps(nights[name], 10, random) if name != "beats" else []
        for detector in detectors:
            label = f"{name}: {detector}"
            awake[label] = scores.awake_figures(long_wakes(nights[name]), unseen, detector)
            if pairs:
                lessons = learning_figures(pairs, unseen, detector).items()
                learning |= {f"{label} after {lesson}": figures for lesson, figures in lessons}
    _table("A 20-minute nap", onset)
    _table("A 30-minute nap with smart wake", wake)
    _table("Calibration", calibration)
    _table("Scored wake of 20 minutes or more", awake)
    _table("Learning from one nap", learning)


def _table(title: str, rows: Mapping[str, Figures]) -> None:
    columns = list(dict.fromkeys(column for figures in rows.values() for column in figures))
    print(f"\n{title}\n\n| | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
    for name, figures in rows.items():
        print(f"| {name} | {' | '.join(figures.get(column, '-') for column in columns)} |")
