"""python -m tools.train --corpus DIR"""

import argparse
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from napterm.detection.fusion.network import WEIGHTS, Networks
from napterm.errors import NaptermError
from tools import train
from tools.train import recipe
from tools.train.corpus import SETS, Night, read_nights
from tools.train.fit import fit
from tools.train.report import report
from tools.train.trials import Unseen

_FOLDS = 5


def fit_networks(nights: Sequence[Night], seed: int) -> Networks:
    eeg = [night for night in nights if night.kind == "eeg"]
    heart = [night for night in nights if night.kind != "eeg"]
    return Networks(
        eeg=fit(eeg, recipe.EEG, seed),
        pulse=fit(heart, recipe.PULSE, seed),
        beats=fit(heart, recipe.BEATS, seed),
    )


def folds(nights: Mapping[str, Sequence[Night]], seed: int) -> dict[tuple[str, str], int]:
    """Each set's people, dealt at random into folds."""
    random = np.random.default_rng(seed)
    return {
        (kind, str(person)): turn % _FOLDS
        for kind, group in nights.items()
        for turn, person in enumerate(random.permutation(sorted({n.person for n in group})))
    }


def cross_fit(nights: Mapping[str, Sequence[Night]], seed: int) -> Unseen:
    fold_of = folds(nights, seed)
    fitted = []
    for fold in range(_FOLDS):
        print(f"Fitting without fold {fold + 1} of {_FOLDS}", file=sys.stderr)
        others = [
            n for group in nights.values() for n in group if fold_of[n.kind, n.person] != fold
        ]
        fitted.append(fit_networks(others, seed))
    return {person: fitted[fold] for person, fold in fold_of.items()}


def save(networks: Networks, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, network in networks._asdict().items():
        arrays = {key: array.astype(np.float32) for key, array in vars(network).items()}
        np.savez(folder / f"{name}.npz", **arrays)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.train", description=train.__doc__)
    parser.add_argument("--corpus", type=Path, required=True, help="the folder of scored nights")
    parser.add_argument("--output", type=Path, default=WEIGHTS, help="where the weights go")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=("weights", "figures"), help="skip the other half")
    args = parser.parse_args()
    try:
        nights = {kind: read_nights(args.corpus, kind) for kind in SETS}
    except NaptermError as error:
        sys.exit(str(error))
    if args.only != "figures":
        save(fit_networks([n for group in nights.values() for n in group], args.seed), args.output)
        print(f"Wrote the weights to {args.output}", file=sys.stderr)
    if args.only != "weights":
        report(nights, cross_fit(nights, args.seed), args.seed)


if __name__ == "__main__":
    main()
