"""Naps, the history and backups as files, which appear whole or not at all."""

import csv
import io
import json
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from napterm import paths
from napterm.errors import NaptermError
from napterm.history.summary import Summary, summarise
from napterm.model.naps import NapRecord
from napterm.recordings.spreadsheet import text_cell
from napterm.store.store import Store
from napterm.wording import plain

_EXPIRED = "The raw EEG of nap {} has expired (raw_eeg_days in config.toml)"


def history_csv(naps: Sequence[NapRecord]) -> str:
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(field.name for field in fields(Summary))
    writer.writerows(map(_cell, vars(summarise(nap)).values()) for nap in naps)
    return table.getvalue()


def history_json(naps: Sequence[NapRecord]) -> str:
    rows = ",\n".join(json.dumps(vars(summarise(nap))) for nap in naps)
    return f"[\n{rows}\n]\n" if rows else "[]\n"


def write_backup(store: Store, target: Path, *, replace: bool) -> None:
    with new_file(target, replace=replace) as path:
        store.copy_to(path)


def write_nap_folder(store: Store, nap: NapRecord, folder: Path) -> tuple[list[Path], list[str]]:
    """Returns the files, and warnings. Replay reads a whole folder, so it must hold no others."""
    from napterm.recordings.write import write_nap

    _refuse_running(nap)
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise NaptermError(f"{plain(str(folder))} exists already. Name a new folder with -o.")
    files = write_nap(folder, nap, store.samples(nap.uid))
    expired = f"{_EXPIRED.format(nap.number)}, so these files may replay differently."
    return files, [expired] * store.eeg_expired(nap.uid)


def write_eeg(store: Store, nap: NapRecord, target: Path, *, replace: bool) -> list[str]:
    """Writes the channel with the most samples, and returns warnings."""
    from napterm.model.samples import eeg_channels, size
    from napterm.recordings.formats.edf_writer import write_edf

    _refuse_running(nap)
    channels = eeg_channels(store.samples(nap.uid))
    if not channels:
        cause = _EXPIRED if store.eeg_expired(nap.uid) else "Nap {} has no raw EEG"
        raise NaptermError(f"{cause.format(nap.number)}. `napterm export nap` writes what it has.")
    with new_file(target, replace=replace) as path, path.open("wb") as file:
        write_edf(max(channels, key=lambda runs: sum(map(size, runs))), nap, file)
    several = "This is the longest of the nap's EEG channels. `napterm export nap` writes them all."
    return [several] * (len(channels) > 1)


@contextmanager
def new_file(target: Path, *, replace: bool) -> Iterator[Path]:
    """A private file to fill, which takes the name of `target` once it is on the disk."""
    real = Path(os.path.realpath(target))
    try:
        _refuse_taken(target, real, replace)
        handle, name = tempfile.mkstemp(prefix=".napterm-", dir=real.parent)
        try:
            yield Path(name)
            os.fsync(handle)
            _refuse_taken(target, real, replace)
            os.replace(name, real)
        finally:
            os.close(handle)
            Path(name).unlink(missing_ok=True)
    except OSError as error:
        raise NaptermError(
            f"{plain(str(target))} cannot be written: {error.strerror}. Choose another place."
        ) from error


def _refuse_taken(target: Path, real: Path, replace: bool) -> None:
    name, database = plain(str(target)), os.path.realpath(paths.database())
    if str(real) in (database, f"{database}-wal", f"{database}-shm"):
        raise NaptermError(f"{name} is napterm's own database. Choose another name with -o.")
    if target.exists() and not target.is_file():
        raise NaptermError(f"{name} is not a plain file. Choose another name with -o.")
    if target.exists() and not replace:
        raise NaptermError(f"{name} exists already. Choose another name with -o, or add --force.")


def _refuse_running(nap: NapRecord) -> None:
    if nap.outcome.ending is None:
        raise NaptermError(f"Nap {nap.number} is still running. Export it once it has ended.")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        value = "; ".join(value)
    return text_cell(plain(value)) if isinstance(value, str) else value
