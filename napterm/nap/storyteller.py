"""Turns a nap's samples into its `Story`, half a minute at a time."""

import math
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from napterm.model import samples
from napterm.model.estimate import EPOCH_S
from napterm.model.samples import Bands, Beats, Block, Contact, Eeg, Floats, HeartRate, Motion
from napterm.model.story import SPECTRUM_HZ, Lane, Story
from napterm.signals import breathing, spectrogram
from napterm.signals.grids import normal_beats
from napterm.signals.heart import clean_pulse
from napterm.signals.motion import measured, movement_g
from napterm.signals.recent import BodyBlock, Recent, Series, Skin

MOST_STEPS = 240
_FEWEST_BEATS = 5
_HEART, _BREATH, _MOTION, _SPECTRUM = range(4)


class Storyteller:
    """`add` samples, `advance` it to a time up to which all have come, and ask for the `story`.

    Of samples older than a minute it keeps only one short row for each epoch.
    """

    def __init__(self, blocks: Iterable[Block] = ()) -> None:
        self._pending = [block for block in blocks if samples.size(block)]
        self._epochs = 0
        self._rows = array("f")
        self._skin = Skin()
        self._eeg_off: set[str] = set()
        self._beats, self._motion = Recent(breathing.WINDOW_S), Recent(breathing.WINDOW_S)
        self._told: tuple[int, Sequence[float]] = 0, []
        self._story = Story()

    def add(self, block: Block) -> None:
        self._pending.append(block)

    def advance(self, now_s: float) -> None:
        """If malformed samples make this raise, their epoch is a gap and the next call goes on."""
        while (end_s := (self._epochs + 1) * EPOCH_S) <= now_s:
            row = np.full(_SPECTRUM + SPECTRUM_HZ, np.nan)
            pending, self._pending = self._pending, []
            try:
                due, self._pending = samples.take(pending, end_s)
                self._measure(samples.merged(due), end_s, row)
            finally:
                self._epochs += 1
                self._rows.extend(row.tolist())

    def story(self, chances: Sequence[float]) -> Story:
        """`chances` has the chance of sleep in each epoch. The last step may be under way."""
        if self._epochs and (self._epochs, chances) != self._told:
            self._told = self._epochs, chances
            size = 2 ** max(0, math.ceil(math.log2(self._epochs / MOST_STEPS)))
            sleep = np.full(self._epochs, np.nan)
            sleep[: len(chances)] = chances[: self._epochs]
            steps = _means(np.array(self._rows, float).reshape(self._epochs, -1), size)
            spectrum = tuple(map(spectrogram.digits, steps[:, _SPECTRUM:]))
            self._story = Story(
                step_s=size * EPOCH_S,
                sleep=_lane(_means(sleep[:, None], size)[:, 0], 2),
                heart_bpm=_lane(steps[:, _HEART], 1),
                breaths_per_min=_lane(steps[:, _BREATH], 1),
                motion_g=_lane(steps[:, _MOTION], 3),
                spectrum=spectrum if any(spectrum) else (),
            )
        return self._story

    def _measure(self, blocks: Sequence[Block], end_s: float, row: Floats) -> None:
        worn = self._skin.worn(blocks)
        beats = [b for b in worn if isinstance(b, Beats)]
        motions = [measured(b) for b in worn if isinstance(b, Motion)]
        self._beats.add(end_s, ((b.source, Series(b.time_s, b.rr_ms)) for b in beats))
        self._motion.add(end_s, ((m.source, Series(m.time_s, m.xyz_g)) for m in motions))
        row[_HEART] = _heart_bpm(worn)
        recent = self._beats.by_source.values(), self._motion.by_source.values()
        row[_BREATH] = breathing.breaths_per_min(*recent, end_s) or np.nan
        moved = (movement_g(motion).mean() for motion in motions if len(motion.time_s) > 1)
        row[_MOTION] = max(moved, default=np.nan)
        if (decibels := spectrogram.prominence_db(self._worn_eeg(blocks))) is not None:
            row[_SPECTRUM:] = decibels

    def _worn_eeg(self, blocks: Sequence[Block]) -> list[Block]:
        """Less that of a headset that was off the skin at any time in this epoch."""
        contacts = [b for b in blocks if isinstance(b, Contact) and b.sensor == "eeg"]
        off = self._eeg_off | {b.source for b in contacts if b.quality.min() <= 0}
        self._eeg_off = off - {b.source for b in contacts if b.quality[-1] > 0}
        return [b for b in blocks if isinstance(b, Eeg | Bands) and b.source not in off]


def _heart_bpm(worn: Sequence[BodyBlock]) -> float:
    """A sensor's own pulse, or else the rate of its beats."""
    for block in worn:
        if isinstance(block, HeartRate):
            bpm = clean_pulse(Series(block.time_s, block.bpm)).values
            if len(bpm):
                return float(bpm.mean())
    for block in worn:
        if isinstance(block, Beats):
            rr_ms = normal_beats(Series(block.time_s, block.rr_ms)).values
            if len(rr_ms) >= _FEWEST_BEATS:
                return 60_000 / float(rr_ms.mean())
    return math.nan


def _means(rows: Floats, size: int) -> Floats:
    """Of what is known in each `size` rows."""
    starts, known = np.arange(0, len(rows), size), np.isfinite(rows)
    counts = np.add.reduceat(known, starts, dtype=int)
    sums = np.add.reduceat(np.where(known, rows, 0), starts)
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)


def _lane(values: Floats, decimals: int) -> Lane:
    lane = tuple(None if math.isnan(v) else round(v, decimals) for v in values.tolist())
    return lane if np.isfinite(values).any() else ()
