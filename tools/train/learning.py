"""Do earlier naps help the next? Ratings are derived from the laboratory's stages."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from napterm.detection.learning import learn
from napterm.model.estimate import EPOCH_S
from napterm.model.naps import NapRecord, Outcome, Rating
from napterm.model.numbers import DAY_S
from napterm.model.samples import HeartRate
from napterm.model.sleeper import Profile, Sleeper
from napterm.nap.nap import replay
from tools.train.corpus import WAKE, Case, Record, onset, read_stages
from tools.train.scores import Figures, errors_min
from tools.train.trials import TIMED, Trial, Unseen

_LATER = 240  # epochs into the night


def _earlier(case: Case, cases: Sequence[Case]) -> Case | None:
    """A nap from the person's other night, or else from their longest later awakening."""
    record = case.record
    for other in cases:
        if other.record.person == record.person and other.record is not record:
            return other
    stages = record.stages
    starts = [e for e in range(_LATER, len(stages) - 80) if stages[e] == WAKE != stages[e - 1]]
    waits = {start: wait for start in starts if 4 <= (wait := onset(stages[start:])) <= 60}
    return (
        Case(record, max(waits, key=waits.__getitem__)) if waits and record.kind != "eeg" else None
    )


def _sleeper(outcome: Outcome, onset_s: float | None) -> Sleeper:
    rating = None if onset_s is None else Rating(onset_s=onset_s)
    return learn(
        Profile(), [NapRecord("", 0, 0, TIMED, Sleeper(), outcome, rating=rating)], [], DAY_S
    )


def signal_figures(cases: Sequence[Case], variant: str, unseen: Unseen) -> Figures:
    """The two starts are drawn apart, so the time to fall asleep is left out of what is learned."""
    tested, outcomes = [], defaultdict(list)
    for case in cases:
        if earlier := _earlier(case, cases):
            tested.append(case)
            taught = Trial(earlier, variant, unseen).run().outcome
            rated = _sleeper(taught, earlier.onset_s).fusion
            for lesson, tuning in (
                ("nothing", Sleeper().fusion),
                ("own signal", replace(rated, latency_s=None, bias_s=0)),
                ("and a stated onset", replace(rated, latency_s=None)),
            ):
                trial = Trial(case, variant, unseen, Sleeper(fusion=tuning))
                outcomes[lesson].append(trial.run().outcome)
    errors = {
        name: f"{errors_min(tested, found)[0].mean():.2f}" for name, found in outcomes.items()
    }
    return {"naps": str(len(tested))} | errors


def latency_figures(corpus: Path) -> Figures:
    """Real naps on two days, timed by the guess that follows a useless sensor."""
    days = defaultdict(list)
    for path in sorted((corpus / "naps").glob("*.stages.csv")):
        record = Record("naps", path.name, np.zeros((0, 2)), read_stages(path))
        days[path.name.split("-")[0]].append(Case(record, 0))
    pairs = [pair for both in days.values() if len(both) == 2 for pair in (both, both[::-1])]
    useless = HeartRate(np.arange(1.0, 60), np.zeros(59))
    plan, figures = replace(TIMED, nap_s=600), {"naps": str(len(pairs))}
    for lesson in ("nothing", "a stated onset"):
        outcomes = []
        for taught, _ in pairs:
            sleeper = _sleeper(Outcome(alarm_s=60 * EPOCH_S), taught.onset_s)
            outcomes.append(
                replay(plan, Sleeper() if lesson == "nothing" else sleeper, [useless]).outcome
            )
        figures[lesson] = f"{errors_min([case for _, case in pairs], outcomes, 10)[0].mean():.2f}"
    return figures
