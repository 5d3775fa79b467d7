"""The store's failures, each with its cause and cure."""

import errno
import sqlite3
from pathlib import Path

from napterm.errors import NaptermError


class StoreError(NaptermError):
    """The store could not do what was asked. Nothing has been changed."""


class StoreDamaged(StoreError):
    """The file is not a sound napterm database. Locked, full and newer ones are never this."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(
            f"The database {path} is damaged ({cause}). Run `napterm engine stop`, then `napterm`: "
            "that sets the file aside and starts a new one. `napterm import` restores a backup."
        )
        self.path, self.cause = path, cause


class StoreTooNew(StoreError):
    def __init__(self, path: Path, version: int, known: int) -> None:
        super().__init__(
            f"The database {path} was written by a newer napterm (format {version}; this one reads "
            f"up to {known}) and has been left untouched. Upgrade napterm to use it."
        )
        self.path = path


def result_code(error: Exception) -> int:
    """SQLite's primary result code, or 0 for another kind of error."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def explain(error: Exception, path: Path) -> StoreError:
    code = result_code(error)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or isinstance(error, UnicodeError):
        return StoreDamaged(path, str(error))
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return StoreError(
            f"The database {path} is locked by another program. Close that program and try again."
        )
    if code == sqlite3.SQLITE_FULL or getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT):
        return StoreError(f"The disk that holds {path} is full. Free some space and try again.")
    cause = getattr(error, "strerror", None) or error
    return StoreError(
        f"The database {path} cannot be used ({cause}). Check that its disk has free space and "
        "that you may write to it and to its folder."
    )
