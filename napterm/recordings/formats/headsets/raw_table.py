"""Reads a table with a row for each sample of raw EEG, and the slower signals beside it."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Beats, Block, Contact, Eeg, Floats, HeartRate, Motion, Taps
from napterm.protocols.thinkgear import contact_quality
from napterm.recordings.format import Opened
from napterm.recordings.formats.headsets import leads
from napterm.recordings.formats.headsets.arrivals import Arrivals, arrivals
from napterm.recordings.formats.headsets.sampling import Sampling, sampling
from napterm.recordings.formats.headsets.sheet import Gathered, Sheet
from napterm.recordings.reading import Reading, Used
from napterm.recordings.recording import Recording, Unreadable, check_duration, quoted
from napterm.recordings.table import units
from napterm.recordings.table.numbers import median
from napterm.recordings.text import read_batches
from napterm.wording import counted

# After this many rows of a table with many electrodes, only the best few are kept.
_TRIAL_ROWS, _FINALISTS = 60_000, 4
_SOUND = 0.5
_HELD_S = 0.5
_NO_SIGNAL = re.compile(
    r"(?i)|other.*|not used|.*(?:mark|event|element|batt|digital|epoch|index|count|location).*"
)


def read_raw(sheet: Sheet, file: Opened) -> Recording:
    options = leads.candidates(sheet, file.channel)
    rows = _gather(sheet, options, file)
    arrived = arrivals(rows, file.warnings)
    check_duration(float(np.ptp(arrived.time_s)))
    counter = rows["counter"][arrived.order] if "counter" in rows else None
    taken = sampling(arrived.time_s, counter, sheet.rates_hz, file.warnings)
    options = [lead for lead in options if all(label in rows for label in lead)]
    lead, sound = leads.best(options, rows, taken.rate_hz)
    name = quoted("-".join(lead))
    if file.channel is None and len(sheet.electrodes) > 1:
        file.warnings.append(f"read the channel {name} as EEG. --channel chooses another.")
    if sound < _SOUND:
        file.warnings.append(f"{name} is mostly flat, railed or noise. Check the electrodes.")
    scale, unit = _scale(sheet, rows, lead[0], file.warnings)
    values, clip_uv = leads.microvolts(lead, rows, sheet, scale)
    blocks: list[Block] = [*_runs(values[arrived.order], taken, clip_uv, file)]
    used = [Used(rows.layout.columns[label].name, "raw EEG", unit) for label in lead]
    if counter is not None:
        used.append(Used(rows.layout.columns["counter"].name, "sample count"))
    beside = Beside(rows, taken.time_s, arrived.order, file, used)
    blocks += beside.signals() + beside.contact(lead)
    if not blocks:
        raise Unreadable(f"{name} has no samples. --channel chooses another.")
    return finished(blocks, sheet, arrived, used)


def finished(blocks: list[Block], sheet: Sheet, arrived: Arrivals, used: list[Used]) -> Recording:
    if sheet.layout.time:
        used.insert(0, Used(sheet.layout.time.name, "time", arrived.unit))
    names = {each.column for each in used}
    left_out = (n for n in sheet.names if n not in names and not _NO_SIGNAL.fullmatch(n))
    reading = Reading(
        tuple(used),
        tuple(dict.fromkeys(left_out)),
        arrived.clock,
        arrived.offsets,
        arrived.possible_starts,
    )
    recording = Recording.of(blocks, arrived.started_at, reading)
    return replace(recording, time_of_day_s=arrived.time_of_day_s)


def _gather(sheet: Sheet, options: list[leads.Lead], file: Opened) -> Gathered:
    inputs = {**sheet.electrodes, **sheet.spare}
    labels = list(dict.fromkeys(label for lead in options for label in lead))
    columns = {label: inputs[label] for label in labels} | sheet.layout.columns
    # Mind Monitor keeps the row of a lost sample, and goes on grading the electrodes in it.
    rows = Gathered(sheet, columns, [*labels, *(f"fit {label}" for label in labels)])
    trial_rows = _TRIAL_ROWS
    for batch in read_batches(file.stream.head, file.stream.chunks()):
        rows.add(batch)
        if len(labels) > _FINALISTS and rows.count > trial_rows:
            trial_rows *= 2
            if sound := [label for label in labels if leads.soundness(rows[label]) > _SOUND]:
                kept = list(dict.fromkeys(sound + labels))[:_FINALISTS]
                rows.drop(set(labels) - set(kept))
                labels = kept
    file.warnings.extend(rows.finish())
    return rows


def _scale(sheet: Sheet, rows: Gathered, label: str, warnings: list[str]) -> tuple[float, str]:
    """The microvolts in one of the file's units, and that unit."""
    if sheet.microvolts:
        return sheet.microvolts, sheet.unit
    scales = {"µV": 1.0, "mV": 1e3, "V": 1e6}
    column = rows.layout.columns[label]
    if column.unit in scales:
        return scales[column.unit], column.unit
    steps = np.abs(np.diff(rows[label][:_TRIAL_ROWS]))
    step = median(steps[steps > 0]) or 1
    unit = "µV" if step > 0.05 else "mV" if step > 1e-4 else "V"
    if unit != "µV":
        warnings.append(f"took {quoted(column.name)} to be in {unit}, as its values are so small.")
    return scales[unit], unit


def _runs(
    values: leads.Samples, taken: Sampling, clip_uv: float | None, file: Opened
) -> Iterator[Eeg]:
    known = np.isfinite(values)
    time_s, values = taken.time_s[known], values[known]
    missing_s = np.diff(time_s) - 1 / taken.rate_hz
    breaks = np.flatnonzero(missing_s > 0.5 / taken.rate_hz)
    if len(breaks):
        file.warnings.append(
            f"samples were lost: the EEG has {counted(len(breaks), 'gap')}, "
            f"{missing_s[breaks].sum():.2f} s in all."
        )
    for first, run in zip([0, *breaks + 1], np.split(values, breaks + 1), strict=True):
        if len(run):
            yield Eeg(float(time_s[first]), taken.rate_hz, run, clip_uv, file.source)


class Beside:
    """The slower signals, whose latest reading may be repeated in every row. Adds to `used`."""

    def __init__(
        self, rows: Gathered, time_s: Floats, order: slice, file: Opened, used: list[Used]
    ) -> None:
        self._rows, self._time_s, self._order = rows, time_s, order
        self._file, self._used = file, used

    def signals(self) -> list[Block]:
        blocks: list[Block] = []
        for role, read in (("x", self._motion), ("bpm", self._pulse), ("rr", self._beats)):
            try:
                blocks += read() if role in self._rows else []
            except Unreadable as problem:
                self._file.warnings.append(f"{problem} That column was left out.")
        if "tap" in self._rows:
            down = self._table("tap")[:, 0] > 0
            pressed = down & np.diff(down, prepend=False)
            blocks += [Taps(self._time_s[pressed], self._file.source)] * bool(pressed.any())
            self._use(["tap"], "presses")
        return blocks

    def contact(self, lead: leads.Lead) -> list[Block]:
        if roles := [role for label in lead if (role := f"fit {label}") in self._rows]:
            quality = fit_quality(self._table(*roles).max(axis=1))
        elif "poor_signal" in self._rows:
            quality = contact_quality(self._table(*(roles := ["poor_signal"]))[:, 0])
        else:
            return []
        # Evenly, since the share of poor readings is what counts.
        at = np.flatnonzero(np.isfinite(quality))
        at = at[np.diff(self._time_s[at] // _HELD_S, prepend=-1) > 0]
        self._use(roles, "skin contact")
        return [Contact(self._time_s[at], quality[at], "eeg", self._file.source)] * bool(len(at))

    def _motion(self) -> list[Block]:
        xyz = self._table("x", "y", "z")
        if not len(at := self._fresh(xyz)):
            return []
        if np.mean((xyz[at[1:]] * xyz[at[:-1]] == 0).all(axis=1).tolist() or 0) > 0.5:
            raise Unreadable("its acceleration has one axis a row.")  # as an early Ganglion's does
        column, warnings = self._rows.layout.columns["x"], self._file.warnings
        xyz_g, unit = units.converted("motion", xyz[at].astype(np.float64), column, warnings)
        self._use(["x", "y", "z"], "acceleration", unit)
        return [
            Motion(self._time_s[at], xyz_g.round(6), self._file.source, units.has_gravity(xyz_g))
        ]

    def _pulse(self) -> list[Block]:
        bpm = self._table("bpm")
        at = np.flatnonzero(bpm[:, 0] > 0)
        if not len(at := at[np.diff(self._time_s[at] // 1, prepend=-1) > 0]):
            return []
        values = bpm[at].astype(np.float64).round(3)
        self._use(["bpm"], "heart rate", "bpm")
        return [HeartRate(self._time_s[at], values[:, 0], self._file.source)]

    def _beats(self) -> list[Block]:
        rr = self._table("rr")[:, 0]
        if not len(at := np.flatnonzero((rr > 0) & (np.diff(rr, prepend=0) != 0))):
            return []
        rr_ms = units.to_ms(rr[at].astype(np.float64), self._rows.layout.columns["rr"])
        self._use(["rr"], "beat intervals", "ms" if rr[at].mean() > 10 else "s")
        return [Beats(self._time_s[at], rr_ms.round(3), self._file.source)]

    def _fresh(self, table: leads.Samples) -> NDArray[np.intp]:
        """The rows in which a reading changes, and one in each half second in which it does not."""
        at = np.flatnonzero(table.any(axis=1) & np.isfinite(table).all(axis=1))
        changed = (np.diff(table[at], axis=0, prepend=np.float32(np.inf)) != 0).any(axis=1)
        slots = self._time_s[at] // _HELD_S
        unchanged = (np.diff(slots, prepend=-1) > 0) & ~np.isin(slots, slots[changed])
        return np.asarray(at[changed | unchanged])

    def _table(self, *roles: str) -> leads.Samples:
        return np.column_stack([self._rows[role][self._order] for role in roles])

    def _use(self, roles: list[str], meaning: str, unit: str | None = None) -> None:
        self._used += [Used(self._rows.layout.columns[role].name, meaning, unit) for role in roles]


def fit_quality(grades: leads.Samples) -> Floats:
    """From Muse's grades: 1 is good, 2 will do, and 4 is bad."""
    return np.interp(grades, (1, 2, leads.NO_CONTACT), (1, 0.9, 0))
