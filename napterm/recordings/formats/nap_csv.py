"""The tables of an exported nap, which come back exactly as the engine stored them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from napterm.model.bands import EIGHT_BANDS, FIVE_BANDS, MUSE_BANDS
from napterm.model.samples import Bands, Beats, Button, Contact, Floats, HeartRate, Motion, Taps
from napterm.recordings.spreadsheet import source_cell
from napterm.recordings.table.layout import Dialect, Layout
from napterm.recordings.table.read import table_format

Timed = HeartRate | Beats | Motion | Bands | Contact | Taps | Button
_ROWS_AT_ONCE = 10_000
_BAND_FILES = {EIGHT_BANDS: "bands", FIVE_BANDS: "five_bands", MUSE_BANDS: "muse_bands"}
_ROLES = ("heart_contact", "eeg_contact", "button_state", "source")
_NAMES = {role: role.replace("_", "") for role in _ROLES}


def table_of(block: Timed) -> tuple[str, Sequence[str], Floats]:
    """The file's name, the names of its columns of values, and the values."""
    match block:
        case HeartRate():
            return "heart_rate", ["bpm"], block.bpm
        case Beats():
            return "beats", ["rr_ms"], block.rr_ms
        case Motion(gravity=False):
            return "linear_motion", ["linear_x_g", "linear_y_g", "linear_z_g"], block.xyz_g
        case Motion():
            return "motion", ["x_g", "y_g", "z_g"], block.xyz_g
        case Bands():
            return _BAND_FILES[block.names], block.names, block.power
        case Contact():
            return f"{block.sensor}_contact", [f"{block.sensor}_contact"], block.quality
        case Taps():
            return "taps", ["tap"], np.ones(len(block.time_s))
        case Button():
            return "button", ["button_state"], block.state


def write_csv(blocks: Sequence[Timed], file: BinaryIO) -> None:
    """Numbers are written with as many digits as bring them back exactly."""
    file.write(f"nap_time_s,{','.join(table_of(blocks[0])[1])},source\n".encode())
    for block in blocks:
        rows = np.column_stack((block.time_s, table_of(block)[2]))
        ending = f",{source_cell(block.source)}\n"
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = rows[start : start + _ROWS_AT_ONCE].tolist()
            text = "".join(",".join(map(repr, row)) + ending for row in part)
            file.write(text.encode())


def _amend(_: list[str], layout: Layout) -> Layout:
    if layout.time and layout.time.role == "nap_time":
        return replace(layout, exact=True)
    usual = {role: column for role, column in layout.columns.items() if role not in _NAMES}
    return replace(layout, columns=usual)


_TABLE = table_format(
    "exported nap's table",
    Dialect(_NAMES, _amend),
    hint=r"nap[\W_]*time",
    owns=lambda header: header.exact and header.kinds,
)
FORMAT = replace(_TABLE, exact=True)
