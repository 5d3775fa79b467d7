"""The scored nights. docs/accuracy.md describes the folder."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from napterm.detection.fusion.heart import Rate, Rates
from napterm.detection.fusion.posterior import EPOCH_S
from napterm.errors import UsageError
from napterm.model.bands import FIVE_BANDS
from napterm.model.samples import Bands, Beats, Block, Floats, HeartRate, shifted

Ints = NDArray[np.int64]
SETS = ("eeg", "wrist", "beats")
LONG_WAKE = 40  # epochs
UNSCORED, WAKE, N1, N2, N3, REM = range(-1, 5)
_STAGES = {"?": UNSCORED, "W": WAKE, "N1": N1, "N2": N2, "N3": N3, "R": REM}


@dataclass(frozen=True, eq=False)
class Night:
    """`rows` is the recording's table, time first. `stages` has one entry an epoch."""

    kind: str
    name: str
    rows: Floats
    stages: Ints

    @property
    def person(self) -> str:
        return {"eeg": self.name.split("-")[0], "beats": self.name[:5]}.get(self.kind, self.name)

    def block(self, start_s: float, end_s: float) -> Block:
        """The samples of a span, timed from its start."""
        first, last = self.rows[:, 0].searchsorted((start_s, end_s), side="right")
        time_s, values = self.rows[first:last, 0] - start_s, self.rows[first:last, 1:]
        if self.kind == "eeg":
            return Bands(time_s, values, FIVE_BANDS)
        return (Beats if self.kind == "beats" else HeartRate)(time_s, values[:, 0])

    @cached_property
    def measured(self) -> tuple[Floats, Ints]:
        """What the detector would measure in each usable epoch, and those epochs' stages."""
        if self.kind == "eeg":
            return self.rows[:, 1:], self.stages
        rates, kept = Rates(), {}
        for epoch in range(len(self.stages)):
            start_s = epoch * EPOCH_S
            block = shifted(self.block(start_s, start_s + EPOCH_S), start_s)
            if isinstance(rate := rates.measure(start_s + EPOCH_S, [block]), Rate):
                kept[epoch] = rate.bpm
        return np.array(list(kept.values())), self.stages[list(kept)]


def wake_spells(stages: Ints) -> list[tuple[int, int]]:
    """The first epoch and the onset of each spell awake. Onset starts three epochs of sleep."""
    asleep = stages > WAKE
    spells: list[tuple[int, int]] = []
    start = 0
    for onset in np.flatnonzero(asleep[:-2] & asleep[1:-1] & asleep[2:]).tolist():
        if onset > start or not spells:
            spells.append((start, onset))
        start = onset + 3
    return spells


def read_nights(corpus: Path, kind: str) -> list[Night]:
    nights = []
    for path in sorted((corpus / kind).glob("*.stages.csv")):
        name = path.name.removesuffix(".stages.csv")
        try:
            stages = [_STAGES[line.split(",")[1]] for line in path.read_text().split()[1:]]
            rows = np.loadtxt(path.with_name(f"{name}.csv"), delimiter=",", skiprows=1, ndmin=2)
        except (OSError, ValueError, LookupError) as error:
            raise UsageError(f"Cannot read the night {kind}/{name}: {error!r}.") from error
        nights.append(Night(kind, name, rows, np.array(stages)))
    if not nights:
        raise UsageError(f"{corpus / kind} has no NAME.stages.csv. See docs/accuracy.md.")
    return nights
