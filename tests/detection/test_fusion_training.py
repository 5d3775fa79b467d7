"""The trainer and its scoring, on made-up nights."""

from dataclasses import replace

import numpy as np
import pytest

from napterm.detection.fusion.network import load_networks
from napterm.errors import UsageError
from tests.detection.sleepers import band_powers
from tools.train import recipe, scores
from tools.train.__main__ import folds, save
from tools.train.corpus import N2, N3, WAKE, Night, read_nights, wake_spells
from tools.train.fit import fit
from tools.train.trials import TIMED, Case, cut_cases, long_wakes


def night(person, number=1):
    bands = band_powers(1800, seed=10 * person + number, end_s=6000)
    stages = np.repeat([WAKE, N2, N3], [60, 44, 96])
    return Night("eeg", f"{person}-{number}", np.c_[bands.time_s, bands.power], stages)


def test_training_is_seeded_and_learns_an_onset_that_carries_to_a_new_person(tmp_path):
    small = replace(recipe.EEG, naps=100, members=1, units=8, steps=60)
    first, again = (fit([night(1), night(2)], small, seed=0) for _ in range(2))
    assert np.array_equal(first.output, again.output)
    save(load_networks()._replace(eeg=first), tmp_path)
    cases = cut_cases([night(3)], 6, np.random.default_rng(0))
    outcomes = [case.run(TIMED, {("eeg", "3"): load_networks(tmp_path)}).outcome for case in cases]
    assert np.abs(scores.alarm_errors_min(cases, outcomes)).max() <= 3


def test_folds_are_dealt_by_person():
    fold_of = folds({"eeg": [night(person, n) for person in range(10) for n in (1, 2)]}, seed=0)
    assert sorted(fold_of.values()) == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_onset_needs_three_epochs_of_sleep():
    assert wake_spells(np.array([0, 1, 1, 0, 1, 2, 2, 2, 0, 0, 2, 2, 2])) == [(0, 4), (8, 10)]


def test_the_figures_follow_their_definitions():
    assert scores.alarm_figures([-6, -5, 1, 9]) == {
        "median error, min": "5.5",
        "within 5 min": "50%",
        "cut short": "25%",
    }
    case = Case(night(1), start=40, onset=60)
    assert scores.wake_figures([case, case], [66 * 30, 68 * 30]) == {
        "spared deep sleep": "50%",
        "mean sleep, min": "23.5",
    }
    assert [(wake.start, wake.onset) for wake in long_wakes([night(1)])] == [(0, 60)]


def test_a_wrong_corpus_folder_is_named(tmp_path):
    with pytest.raises(UsageError, match=r"has no NAME\.stages\.csv"):
        read_nights(tmp_path, "eeg")
