"""Writes one nap as files that other programs open, and that replay to the same decisions."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.bands import EIGHT_BANDS
from napterm.model.naps import NapRecord
from napterm.model.samples import Bands, Beats, Block, Contact, Eeg, Floats, HeartRate, Motion, Taps
from napterm.recordings.formats.edf_writer import write_edf
from napterm.recordings.formats.nap_file import encode_nap
from napterm.recordings.spreadsheet import source_cell
from napterm.wording import plain

Timed = HeartRate | Beats | Motion | Bands | Contact | Taps
Writer = Callable[[BinaryIO], object]
_ROWS_AT_ONCE = 10_000


def write_nap(folder: Path, record: NapRecord, blocks: Iterable[Block]) -> list[Path]:
    """Write every file or none, for the owner's eyes only. No existing file is replaced."""
    writers = {folder / name: writer for name, writer in _writers(record, blocks).items()}
    written: list[Path] = []
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for path, writer in writers.items():
            with open(path, "xb", opener=partial(os.open, mode=0o600)) as file:
                written.append(path)
                writer(file)
    except BaseException as error:
        for path in written:
            with suppress(OSError):
                path.unlink()
        if isinstance(error, FileExistsError):
            message = f"{error.filename} exists already. Export to a new folder."
        elif isinstance(error, OSError):
            message = f"Cannot write in {folder}: {error.strerror}. Export to another folder."
        else:
            raise
        raise NaptermError(plain(message)) from None
    return written


def _writers(record: NapRecord, blocks: Iterable[Block]) -> dict[str, Writer]:
    tables: dict[str, list[Timed]] = {}
    blocks = samples.merged(blocks)
    for block in blocks:
        if not isinstance(block, Eeg):
            tables.setdefault(_table(block)[0], []).append(block)
    writers: dict[str, Writer] = {"nap.json": lambda file: file.write(encode_nap(record))}
    for name, table in tables.items():
        writers[f"{name}.csv"] = partial(_write_csv, table)
    for number, runs in enumerate(samples.eeg_channels(blocks), 1):
        writers["eeg.edf" if number == 1 else f"eeg_{number}.edf"] = partial(
            write_edf, runs, record
        )
    return writers


def _table(block: Timed) -> tuple[str, Sequence[str], Floats]:
    """The file's name, the names of its columns of values, and the values."""
    match block:
        case HeartRate():
            return "heart_rate", ["bpm"], block.bpm
        case Beats():
            return "beats", ["rr_ms"], block.rr_ms
        case Motion():
            return "motion", ["x_g", "y_g", "z_g"], block.xyz_g
        case Bands():
            return "bands" if block.names == EIGHT_BANDS else "five_bands", block.names, block.power
        case Contact():
            return f"{block.sensor}_contact", [f"{block.sensor}_contact"], block.quality
        case Taps():
            return "taps", ["tap"], np.ones(len(block.time_s))


def _write_csv(blocks: Sequence[Timed], file: BinaryIO) -> None:
    """Numbers are written with as many digits as bring them back exactly."""
    file.write(f"nap_time_s,{','.join(_table(blocks[0])[1])},source\n".encode())
    for block in blocks:
        rows = np.column_stack((block.time_s, _table(block)[2]))
        ending = f",{source_cell(block.source)}\n"
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = rows[start : start + _ROWS_AT_ONCE].tolist()
            text = "".join(",".join(map(repr, row)) + ending for row in part)
            file.write(text.encode())
