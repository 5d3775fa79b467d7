"""Writes one nap as files that other programs open, and that replay to the same decisions."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.naps import NapRecord
from napterm.model.samples import Block, Eeg
from napterm.recordings.formats.edf_writer import write_edf
from napterm.recordings.formats.nap_csv import Timed, table_of, write_csv
from napterm.recordings.formats.nap_json import encode_nap
from napterm.wording import plain

Writer = Callable[[BinaryIO], object]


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
            tables.setdefault(table_of(block)[0], []).append(block)
    writers: dict[str, Writer] = {"nap.json": lambda file: file.write(encode_nap(record))}
    for name, table in tables.items():
        writers[f"{name}.csv"] = partial(write_csv, table)
    for number, runs in enumerate(samples.eeg_channels(blocks), 1):
        writers["eeg.edf" if number == 1 else f"eeg_{number}.edf"] = partial(
            write_edf, runs, record
        )
    return writers
