"""The recordings, and the naps that are cut from them. docs/accuracy.md describes the folder."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from napterm.errors import UsageError
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Floats

Ints = NDArray[np.int64]
UNSCORED, WAKE, N1, N2, N3, REM = range(-1, 5)
_STAGES = {"?": UNSCORED, "W": WAKE, "N1": N1, "N2": N2, "N3": N3, "R": REM}
SETS = ("clinic", "beats", "wrist", "eeg", "rest", "awake", "bedtime")
NEVER_ASLEEP = ("rest", "awake")


@dataclass(frozen=True, eq=False)
class Record:
    """`rows` is the recording's table, time first. `stages` has one entry an epoch."""

    kind: str
    name: str
    rows: Floats
    stages: Ints

    @property
    def person(self) -> tuple[str, str]:
        """The people of `bedtime` are those of `awake`."""
        name = {"eeg": self.name.split("-")[0], "beats": self.name[:5]}.get(self.kind, self.name)
        return "awake" if self.kind == "bedtime" else self.kind, name


@dataclass(frozen=True, eq=False)
class Case:
    """A nap that starts at an epoch of a record."""

    record: Record
    start: int

    @property
    def stages(self) -> Ints:
        return self.record.stages[self.start :]

    @property
    def onset_s(self) -> float:
        return onset(self.stages) * EPOCH_S


def onset(stages: Ints) -> int:
    """The first of three epochs of sleep in a row, or the end if there are none."""
    asleep = stages > WAKE
    return int(np.append(asleep[:-2] & asleep[1:-1] & asleep[2:], [False, False, True]).argmax())


def read_stages(path: Path) -> Ints:
    return np.array([_STAGES[line.split(",")[1]] for line in path.read_text().split()[1:]])


def read_table(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def read_records(corpus: Path, kind: str) -> list[Record]:
    records = []
    for path in sorted((corpus / kind).glob("*.csv")):
        if path.name.endswith(".stages.csv"):
            continue
        try:
            rows = read_table(path)
            if kind in (*NEVER_ASLEEP, "bedtime"):
                stage = WAKE if kind in NEVER_ASLEEP else UNSCORED
                stages = np.full(int(rows[-1, 0] // EPOCH_S), stage)
            else:
                stages = read_stages(path.with_suffix(".stages.csv"))
        except (OSError, ValueError, LookupError) as error:
            raise UsageError(f"Cannot read {kind}/{path.name}: {error!r}.") from error
        records.append(Record(kind, path.stem, rows, stages))
    if not records:
        raise UsageError(f"{corpus / kind} has no NAME.csv. See docs/accuracy.md.")
    return records


def read_cases(corpus: Path, records: list[Record]) -> list[Case]:
    named = {(record.kind, record.name): record for record in records}
    with (corpus / "cases.csv").open(newline="") as file:
        return [
            Case(named[row["set"], row["record"]], int(int(row["start_s"]) // EPOCH_S))
            for row in csv.DictReader(file)
        ]
