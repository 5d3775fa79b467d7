"""Fits how much a still or a moving epoch should weigh, on a watch's activity counts."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from napterm.detection.fusion import chain, features, witness
from napterm.detection.fusion.ledger import chance_of
from napterm.detection.fusion.network import WINDOW, Ensemble
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Floats
from napterm.model.sleeper import USUAL_LATENCY_S
from tools.train.corpus import N1, N2, UNSCORED, WAKE, onset, read_table
from tools.train.measure import Measured

_WEIGHTS = np.linspace(0, 1, 11)
_STAGE_OF_STATE = (WAKE, N1, N2, WAKE)


def fit_motion(corpus: Path, wrists: Sequence[tuple[Measured, Ensemble]]) -> tuple[Floats, Floats]:
    """The likelihoods of stillness and movement, and the log loss of each weight that was tried.

    Neighbouring epochs and the heart repeat each other, so the counted likelihoods are raised to
    the power that best predicts sleep beside a heart model that has not seen the person.
    """
    naps, stages, moved = [], [], []
    for one, ensemble in wrists:
        time_s, counts = read_table(corpus / "counts" / f"{one.record.name}.csv").T
        known, rows = one.record.stages, one.own[0]
        moving = np.interp(
            (np.arange(len(known)) + 1) * EPOCH_S, time_s, counts > 0, np.nan, np.nan
        )
        usable = (known != UNSCORED) & ~np.isnan(moving) & ~np.isnan(rows[:, 0])
        stages.append(known[usable])
        moved.append(moving[usable] > 0.5)
        epochs = np.flatnonzero(usable & (np.arange(len(known)) >= onset(known) - 40))[: WINDOW - 1]
        inputs = features.heart_inputs(rows[epochs], np.full((2, len(features.HEART_OWN)), np.nan))
        reading = witness.consult(ensemble, inputs, epochs.tolist(), "pulse")
        naps.append((chance_of(reading.asleep), moving[epochs] > 0.5, known[epochs] > WAKE))
    every_stage, every_move = np.concatenate(stages), np.concatenate(moved)
    shares = np.array([every_move[every_stage == stage].mean() for stage in _STAGE_OF_STATE])
    counted = np.array([1 - shares, shares])

    def loss(weight: float) -> float:
        losses = []
        for chances, moves, asleep in naps:
            start, evidence = chain.state_of(0, has_slept=False), counted[moves * 1] ** weight
            found = chain.smooth(start, chances, evidence, USUAL_LATENCY_S)[1] @ chain.ASLEEP
            losses.append(-np.log(np.where(asleep, found, 1 - found) + 1e-3).mean())
        return float(np.mean(losses))

    losses = np.array([loss(weight) for weight in _WEIGHTS])
    return counted ** _WEIGHTS[losses.argmin()], losses
