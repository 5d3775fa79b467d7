"""Fits the models for everybody and for each fold, then scores the folds, on every core."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from napterm.detection.fusion.network import WEIGHTS, Ensemble, Models, load_ensemble, load_models
from napterm.errors import NaptermError
from tools import train
from tools.train import recipe, report
from tools.train.corpus import SETS, Record, read_cases, read_records
from tools.train.learning import latency_figures
from tools.train.measure import Measured, measure, measure_as_muse
from tools.train.motion import fit_motion

_FOLDS = 5
_ENSEMBLES = ("heart", "eeg", "muse")


@cache
def _records(corpus: Path) -> list[Record]:
    return [record for kind in SETS for record in read_records(corpus, kind)]


@cache
def _measured(corpus: Path, seed: int) -> list[Measured]:
    """`bedtime` is kept out of training, as a check."""
    return [measure(record, seed) for record in _records(corpus) if record.kind != "bedtime"]


def folds(records: Sequence[Record], seed: int) -> Mapping[tuple[str, str], int]:
    """Each set's people, dealt at random into folds."""
    random, people = np.random.default_rng(seed), sorted({record.person for record in records})
    fold_of = {}
    for kind in sorted({kind for kind, _ in people}):
        for turn, name in enumerate(random.permutation([n for k, n in people if k == kind])):
            fold_of[kind, str(name)] = turn % _FOLDS
    return fold_of


def save(ensemble: Ensemble, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    arrays: dict[str, Any] = {
        key: array.astype(np.float16) for key, array in ensemble.weights.items()
    }
    others = {key: array for key, array in vars(ensemble).items() if key != "weights"}
    np.savez(path, **arrays, **others)


def _fit(args: argparse.Namespace, name: str, fold: int | None) -> None:
    from tools.train.fit import fit

    fold_of = folds(_records(args.corpus), args.seed)
    if name == "muse":
        everybody = [measure_as_muse(r) for r in _records(args.corpus) if r.kind == "eeg"]
    else:
        everybody = _measured(args.corpus, args.seed)
    kept = [m for m in everybody if fold_of[m.record.person] != fold]
    ensemble = fit(kept, recipe.HEART if name == "heart" else recipe.EEG, args.seed)
    save(
        ensemble, path := (args.output if fold is None else args.folds / str(fold)) / f"{name}.npz"
    )
    print(f"Wrote {path}", file=sys.stderr)


def _fit_motion(args: argparse.Namespace) -> None:
    records = _records(args.corpus)
    fold_of = folds(records, args.seed)
    wrists = [
        (measure(r, args.seed), load_ensemble(args.folds / str(fold_of[r.person]) / "heart.npz"))
        for r in records
        if r.kind == "wrist"
    ]
    likelihoods, losses = fit_motion(args.corpus, wrists)
    print(f"Log loss with motion weighing from 0 to 1: {losses.round(3)}")
    for folder in (args.output, *(args.folds / str(fold) for fold in range(_FOLDS))):
        np.save(folder / "motion.npy", likelihoods)


def _score(args: argparse.Namespace, table: str, name: str) -> list[report.Row]:
    records = _records(args.corpus)
    unseen: dict[tuple[str, str], Models] = {
        person: load_models(args.folds / str(fold))
        for person, fold in folds(records, args.seed).items()
    }
    rows = report.rows(table, name, read_cases(args.corpus, records), unseen)
    print(*rows, sep="\n", file=sys.stderr)
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.train", description=train.__doc__)
    parser.add_argument("--corpus", type=Path, required=True, help="the folder of recordings")
    parser.add_argument("--output", type=Path, default=WEIGHTS, help="where the weights go")
    parser.add_argument("--folds", type=Path, default=Path("dist/folds"), help="and each fold's")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--fit", nargs="*", choices=_ENSEMBLES, default=_ENSEMBLES)
    parser.add_argument("--tables", nargs="*", choices=report.TABLES, default=report.TABLES)
    args = parser.parse_args()
    try:
        _records(args.corpus)
    except NaptermError as error:
        sys.exit(str(error))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        fits = [(name, fold) for name in args.fit for fold in (None, *range(_FOLDS))]
        for done in [pool.submit(_fit, args, *one) for one in fits]:
            done.result()
        if "heart" in args.fit:
            _fit_motion(args)
        jobs = [
            pool.submit(_score, args, t, name) for t in args.tables for name in report.TABLES[t]
        ]
        rows = [row for job in jobs for row in job.result()]
    if "learning" in args.tables:
        rows.append(("Learning the time to fall asleep", "naps", latency_figures(args.corpus)))
    report.print_tables(rows)
