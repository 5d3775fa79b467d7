"""The running nap, kept in a small file of its own so that it outlives a broken database."""

import logging
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import msgspec

from napterm import paths
from napterm.control.systemd import RUNTIME_VARIABLE
from napterm.engine.recovery.guardian import CHECKPOINT_VARIABLE
from napterm.engine.running_nap import RunningNap
from napterm.model.naps import NapRecord

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Checkpoint:
    """A `RunningNap` as it is saved. Files that earlier versions wrote must still fit."""

    record: NapRecord
    rings_s: float | None
    elapsed_s: float
    began: float
    boot_id: str
    trust_wall: bool = False
    up_check_s: float | None = None
    rating_skipped: bool = False
    version: int = 1


@cache
def boot_id() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:  # macOS: the moment of booting serves, if coarsely
        return str(round((time.time() - time.monotonic()) / 10))


def encode(running: RunningNap) -> bytes:
    saved = Checkpoint(
        running.record,
        running.nap.rings_s,
        running.elapsed_s,
        running.began,
        boot_id(),
        running.trust_wall,
        running.nap.up_check_s,
        running.rating_skipped,
    )
    return msgspec.json.encode(saved, enc_hook=float)


def save(data: bytes) -> None:
    """Write durably. Raises OSError if the disk would not take it."""
    lasting, *spares = _files()
    for path in spares:
        with suppress(OSError):
            _write(path, data)
    _write(lasting, data)
    for path in spares:  # an engine outside the service would end the nap and leave it there
        path.unlink(missing_ok=True)


def clear() -> None:
    for path in _files():
        path.unlink(missing_ok=True)
    _sync_folder(paths.data_dir())


def load() -> Checkpoint | None:
    """The guardian's copy, else the one in memory-backed storage, else the one on disk."""
    if handed_over := os.environb.pop(CHECKPOINT_VARIABLE, b""):
        with suppress(msgspec.DecodeError):
            return msgspec.json.decode(handed_over, type=Checkpoint)
    for path in reversed(_files()):
        try:
            return msgspec.json.decode(path.read_bytes(), type=Checkpoint)
        except FileNotFoundError:
            continue
        except (OSError, ValueError) as error:
            log.error("Cannot read %s: %s", path, error)
            with suppress(OSError):
                path.replace(path.with_suffix(".damaged"))
    return None


def _files() -> list[Path]:
    """Under systemd, a spare in the unit's runtime folder stands in for a slow or full disk."""
    lasting = paths.checkpoint_file()
    runtime = os.environ.get(RUNTIME_VARIABLE)
    return [lasting, Path(runtime, lasting.name)] if runtime else [lasting]


def _write(path: Path, data: bytes) -> None:
    draft = path.with_suffix(".new")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
