"""The cross-validated figures, as Markdown tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from napterm.model.samples import last_s
from tools.train import learning, scores
from tools.train.corpus import NEVER_ASLEEP, Case
from tools.train.scores import Figures
from tools.train.trials import DAMAGES, Trial, Unseen, answering

# What is scored on each set. A name is SET or SET-VARIANT.
TABLES = {
    "naps": ("clinic", "eeg", "clinic-pulse", "wrist", "beats", "eeg-tilted", "clinic-lost"),
    "bands": ("eeg-nosigma", "eeg-muse"),
    "damaged": (*(f"clinic-{name}" for name in DAMAGES), *(f"rest-{name}" for name in DAMAGES)),
    "awake": tuple(
        kind + variant for kind in (*NEVER_ASLEEP, "bedtime") for variant in ("", "-pulse")
    ),
    "check-ins": ("clinic", "clinic-pulse", "clinic-none", "eeg", "eeg-none", "rest", "rest-none"),
    "long": ("clinic", "clinic-pulse", "wrist", "eeg"),
    "learning": ("clinic", "clinic-pulse", "eeg"),
    "others": ("clinic", "wrist"),
}
_SMART = ("clinic", "eeg", "eeg-nosigma", "eeg-muse", "clinic-pulse", "wrist")
Row = tuple[str, str, Figures]


def rows(table: str, name: str, every_case: Sequence[Case], unseen: Unseen) -> list[Row]:
    kind, _, variant = name.partition("-")
    cases = [case for case in every_case if case.record.kind == kind]
    if table == "learning":
        return [("Learning", name, learning.signal_figures(cases, variant, unseen))]
    if table == "check-ins":
        nap_s = 600 if kind == "rest" else 1200
        outcomes = [answering(case, variant, unseen, nap_s) for case in cases]
        tones = {"tones": f"{np.mean([len(outcome.check_ins) for outcome in outcomes]):.1f}"}
        if kind == "rest":
            return [("Check-ins at rest", name, scores.unscored_figures(cases, outcomes) | tones)]
        return [("Check-ins", name, scores.alarm_figures(cases, outcomes) | tones)]
    if table == "long":
        cases = list({case.record: case for case in reversed(cases)}.values())
        trials = [Trial(case, variant, unseen, length_s=scores.LONG_LIMIT_S) for case in cases]
        return [("A 90-minute nap", name, scores.long_figures(trials))]
    trials = [Trial(case, variant, unseen) for case in cases]
    if kind in (*NEVER_ASLEEP, "bedtime"):
        outcomes = [trial.run(last_s(trial.block), nap_s=600).outcome for trial in trials]
        return [("Awake, or unscored", name, scores.unscored_figures(cases, outcomes))]
    if table == "others":
        outcomes = [trial.run(detector="classic", limit_s=4200).outcome for trial in trials]
        return [
            ("classic", name, scores.alarm_figures(cases, outcomes)),
            ("Smart wake by lorenz", name, scores.smart_wake_figures(trials[::2], "lorenz")),
        ]
    found = [("A 20-minute nap", name, scores.nap_figures(trials))]
    return found + [
        ("Smart wake", name, scores.smart_wake_figures(trials)) for _ in {name} & {*_SMART}
    ]


def print_tables(found: Sequence[Row]) -> None:
    tables: Mapping[str, dict[str, Figures]] = defaultdict(dict)
    for title, name, figures in found:
        tables[title][name] = figures
    for title, sets in tables.items():
        columns = list(next(iter(sets.values())))
        print(f"\n## {title}\n\n| Set | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
        for name, figures in sets.items():
            print(f"| {name} | {' | '.join(figures.values())} |")
