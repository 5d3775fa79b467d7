"""Every epoch of a record as the detector would measure it, clean and damaged in several ways."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from napterm.detection.fusion.features import heart_rows
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Floats
from napterm.signals import grids
from napterm.signals.eeg import MUSE_AS_FIVE
from napterm.signals.heart import clean_pulse
from napterm.signals.recent import Series
from napterm.signals.rhythm import WINDOW_S
from tools.train.corpus import Record
from tools.train.damage import Damage, as_pulse, damaged, without_sigma


@dataclass(frozen=True, eq=False)
class Measured:
    """Versions of a record's rows: as its own sensor gave them, and as a pulse alone."""

    record: Record
    own: list[Floats]
    pulse: list[Floats]


def measure(record: Record, seed: int) -> Measured:
    if record.kind == "eeg":
        return Measured(record, [np.log(record.rows[:, 1:])], [])
    random = np.random.default_rng([seed, *record.name.encode()])
    draw, epochs = random.uniform, len(record.stages)
    own: list[Floats] = []
    pulse: list[Floats] = []
    for damage in (
        Damage(),
        Damage(draw(2, 6)),
        Damage(draw(1, 8), draw(0, 0.02), draw(0, 0.01), draw(0, 0.05)),
        Damage(draw(8, 25), draw(0, 0.02), draw(0, 0.01), draw(0, 0.01)),
    ):
        series = Series(record.rows[:, 0] + draw(-8, 8) * bool(pulse), record.rows[:, 1])
        if record.kind != "wrist":
            beats = damaged(series, damage, random)
            normal = grids.normal_beats(beats)
            own.append(_rows(Series(normal.time_s, 60_000 / normal.values), normal, epochs))
            series = as_pulse(beats, draw(0.5, 2) * bool(damage.gaps))
        pulse.append(_rows(clean_pulse(series), None, epochs))
    return Measured(record, own or pulse, pulse)


def measure_as_muse(record: Record) -> Measured:
    """How much of alpha and of beta is spindles depends on the headset, so the shares vary."""
    shares = ((0.25, 0.75), (0, 0), (0.1, 0.25), (0.25, 0.75), (0.4, 1.2))
    versions = (without_sigma(record.rows[:, 1:], *share)[:, MUSE_AS_FIVE] for share in shares)
    return Measured(record, [np.log(power) for power in versions], [])


def _rows(bpm: Series, normal: Series | None, epochs: int) -> Floats:
    def times_s(step_s: float) -> Floats:
        return np.arange(EPOCH_S - WINDOW_S + step_s, epochs * EPOCH_S + step_s / 2, step_s)

    def windows(grid: Floats, step_s: float) -> Floats:
        return sliding_window_view(grid, round(WINDOW_S / step_s))[:: round(EPOCH_S / step_s)]

    slow_s, fast_s = grids.RATE_STEP_S, 1 / grids.BEAT_HZ
    rates = windows(grids.rate_grid(bpm, times_s(slow_s)), slow_s)
    beats = windows(grids.beat_grid(normal, times_s(fast_s)), fast_s) if normal else None
    return heart_rows(rates, beats).astype("f")
