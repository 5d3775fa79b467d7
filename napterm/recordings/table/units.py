"""Converts values to napterm's units, and refuses those that cannot be what they are called."""

import re

import numpy as np

from napterm.model.samples import Floats
from napterm.recordings.plausible import BEAT_MS, WAVE, WAVE_CURE, no_beats, no_pulse
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table.clocks import unix_unit
from napterm.recordings.table.columns import SECONDS_IN, Column
from napterm.recordings.table.numbers import median
from napterm.recordings.waveform import is_wave

_PER_G = {"g": 1.0, "m/s²": 9.80665, "mg": 1000.0}
_COUNTS_PER_G = (64, 256, 512, 2048, 4096, 8192, 16384)
_SCALES = {**_PER_G, **{f"{counts} counts a g": counts for counts in _COUNTS_PER_G}}
_WEIGHTLESS = 0.3
_LEAST_GRAVITY_G = 0.4


def converted(
    kind: str, values: Floats, column: Column, warnings: list[str]
) -> tuple[Floats, str | None]:
    """The values in napterm's unit, and the unit that they turned out to be in."""
    if kind == "beats":
        unit = "s" if median(values[values > 0]) < 10 else column.unit
        return to_ms(values[:, 0], column)[:, None], unit
    if kind == "motion":
        unit = _unit_of_motion(values, column, warnings)
        values /= _SCALES[unit]
        return values, unit
    # Before the rows are put in order, which would find fault with a wave's times instead.
    if kind == "heart_rate" and (doubt := no_pulse(values[:, 0], column.name)):
        raise Unreadable(doubt)
    if column.unit == "dB":
        return 10 ** (np.clip(values, -200, 200) / 10), "dB"
    return values, None


def to_ms(values: Floats, column: Column) -> Floats:
    typical = median(values[values > 0])
    # "1.012" under a header in ms is 1012 ms, be the point a decimal mark or a thousands mark.
    scale = 1000 if typical < 10 else SECONDS_IN[column.unit or "ms"] * 1000
    rr_ms = np.round(values * scale, 6)
    if not BEAT_MS[0] <= typical * scale <= BEAT_MS[1]:
        what = f"the values of {quoted(column.name)}" if column.name else "its numbers"
        unit = column.unit or "ms or s"
        cure = "" if column.name else " Other values need a header, such as time_s,bpm."
        cure = f" This seems to be {WAVE}. {WAVE_CURE}" if is_wave(values) else cure
        if not column.name and unix_unit(typical):
            raise Unreadable(
                "this seems to be a list of Unix times, such as markers. "
                "Give the heart rate, or the intervals between beats."
            )
        raise Unreadable(f"{what} are typically {typical:g}: no beat intervals in {unit}.{cure}")
    if not column.name and (count := np.sum(rr_ms > 0)) > 20:
        low, high = np.sort(rr_ms[rr_ms > 0])[[count // 4, count * 3 // 4]]
        if high > 2 * low or np.all(np.diff(rr_ms) > 0):
            raise Unreadable(
                no_beats(rr_ms, None)
                or "its numbers do not vary as beat intervals do. If they are such, put RR above."
            )
    return rr_ms


def has_gravity(xyz_g: Floats) -> bool:
    return median(_sizes(xyz_g)) > _LEAST_GRAVITY_G


def check_accelerometer(column: Column, source: str) -> None:
    """Apps give the files of all their sensors one header, so only the name tells them apart."""
    name = re.split(r"[/\\]|^file:", source)[-1].casefold()
    if column.name.casefold() == "x" and "acc" not in name:
        for word, sensor in (("gyro", "gyroscope"), ("magnet", "compass")):
            if word in name:
                raise Unreadable(f"by its name, this is a {sensor}'s file. Give the acceleration.")


def _sizes(xyz: Floats) -> Floats:
    """Of a sample of the readings. Zeros are none."""
    sizes: Floats = np.linalg.norm(xyz[:: len(xyz) // 10_000 + 1], axis=1)
    return sizes[sizes > 0]


def _unit_of_motion(xyz: Floats, column: Column, warnings: list[str]) -> str:
    """The one in which the typical reading is gravity."""
    sizes = _sizes(xyz)
    if not (size := median(sizes)):
        raise Unreadable("x, y and z are always 0. Check that the accelerometer was on.")
    named = column.unit if column.unit in _PER_G else None
    # Gravity is as strong in every reading. Movement alone is not, whatever its size.
    unsteady = size < 3 and np.mean(sizes < 0.6 * size) > 0.2 and np.mean(sizes > 1.5 * size) > 0.2
    faint = size < (_LEAST_GRAVITY_G * _PER_G[named] if named else _WEIGHTLESS)
    if faint or column.role != "x" or (unsteady and not named):
        guess = " Took it for m/s², as phones write it. If it is in g, name it x_g, y_g and z_g."
        warnings.append(
            "its acceleration does not show gravity, so it gives movement but no posture."
            + ("" if named else guess)
        )
        return named or "m/s²"
    found = next((unit for unit, per_g in _SCALES.items() if 0.75 < size / per_g < 1.33), None)
    if named and found and found != named and size > _PER_G[named]:
        warnings.append(
            f"{quoted(column.name)} says {named}, but was read as {found}: gravity fits."
        )
    elif named and size < 3 * _PER_G[named]:
        if found != named:
            warnings.append(f"gravity reads {size:.3g} {named} in it. Check the sensor's range.")
        found = named
    if not found:
        raise Unreadable(
            f"x, y and z typically come to {size:.3g}, which is gravity in no usual unit. "
            "Convert them to g, and name them x_g, y_g and z_g."
        )
    return found
