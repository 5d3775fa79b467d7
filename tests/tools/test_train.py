"""The trainer and its scoring, on made-up nights."""

from dataclasses import replace

import numpy as np
import pytest

from napterm.detection.fusion.network import load_ensemble, load_models
from napterm.errors import UsageError
from napterm.model.naps import Outcome
from tests.detection.fusion.sleepers import band_powers
from tools.train import recipe, scores
from tools.train.corpus import N2, N3, WAKE, Case, Record, onset, read_records
from tools.train.measure import measure
from tools.train.run import folds, save
from tools.train.trials import Trial


def night(person, number=1):
    bands = band_powers(1800, seed=10 * person + number, end_s=6000)
    stages = np.repeat([WAKE, N2, N3], [60, 44, 96])
    return Record("eeg", f"{person}-{number}", np.c_[bands.time_s, bands.power], stages)


def test_training_is_seeded_and_learns_an_onset_that_carries_to_a_new_person(tmp_path):
    import jax

    from tools.train.fit import fit

    jax.config.update("jax_disable_most_optimizations", True)  # compiling is most of this test
    small = replace(recipe.EEG[0], channels=8, steps=40, batch=8)
    measured = [measure(night(person, number), 0) for person in (1, 2) for number in (1, 2)]
    first, again = (fit(measured, [small], seed=0) for _ in range(2))
    assert all(np.array_equal(first.weights[key], again.weights[key]) for key in first.weights)
    save(first, tmp_path / "eeg.npz")
    unseen = {("eeg", "3"): load_models()._replace(eeg=load_ensemble(tmp_path / "eeg.npz"))}
    cases = [Case(night(3), start) for start in (20, 50)]
    outcomes = [Trial(case, "", unseen).run().outcome for case in cases]
    assert scores.errors_min(cases, outcomes)[0].max() <= 3


def test_folds_are_dealt_by_person():
    fold_of = folds([night(person, n) for person in range(10) for n in (1, 2)], seed=0)
    assert sorted(fold_of.values()) == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_onset_needs_three_epochs_of_sleep():
    assert onset(np.array([0, 1, 1, 0, 1, 2, 2, 2, 0])) == 4
    assert onset(np.array([0, 1, 1, 0, 1])) == 5


def test_the_figures_follow_their_definitions():
    cases = [Case(night(1), start) for start in (56, 40, 20)]  # asleep after 2, 10 and 20 minutes
    outcomes = [
        Outcome(detected_s=300, alarm_s=23 * 60),
        Outcome(detected_s=300, alarm_s=18 * 60),
        Outcome(alarm_s=45 * 60),
    ]
    assert scores.alarm_figures(cases, outcomes) == {
        "naps": "3",
        "mean error": "6.00 (6.00)",
        "median error": "5.0 (8.0)",
        "over 10 min off": "33% (0%)",
        "quick sleepers": "1.0",
        "found": "33%",
        "false onset": "33%",
        "delay": "3.0",
    }


def test_a_wrong_corpus_folder_is_named(tmp_path):
    with pytest.raises(UsageError, match=r"has no NAME\.csv"):
        read_records(tmp_path, "eeg")
