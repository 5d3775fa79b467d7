"""Looking at a database without changing it, and setting a damaged one aside."""

import sqlite3
import time
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from napterm.store import schema
from napterm.store.errors import StoreDamaged, StoreTooNew

BUSY_TIMEOUT_S = 2.0


def beside(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


def connect(path: Path, mode: str) -> sqlite3.Connection:
    return sqlite3.connect(
        f"{path.absolute().as_uri()}?mode={mode}",
        uri=True,
        timeout=BUSY_TIMEOUT_S,
        isolation_level=None,
        check_same_thread=False,
    )


def inspect(path: Path, *, check_pages: bool) -> None:
    """Raise if the file is damaged or too new, before anything is written to it."""
    log_size = _size(beside(path, "-wal"))
    if not _size(path):
        if log_size:  # SQLite would delete this log, which may hold all that is left
            raise StoreDamaged(path, "the file is empty or missing")
        return
    # Closing a writable connection folds a leftover log into the file. Closing a read-only one
    # leaves a new, empty log behind.
    with closing(connect(path, "ro" if log_size else "rw")) as connection:
        connection.execute("BEGIN")
        if (version := schema.version_of(connection)) > len(schema.MIGRATIONS):
            raise StoreTooNew(path, version, len(schema.MIGRATIONS))
        if not schema.has_its_tables(connection):
            raise StoreDamaged(path, "its tables are not napterm's")
        if check_pages and version and (problem := _page_problem(connection, path)):
            raise StoreDamaged(path, problem)


def inspect_stranger(path: Path) -> None:
    """Also refuse what is no backup at all, and SQL of the file's own that a query would run."""
    inspect(path, check_pages=False)
    with closing(connect(path, "rw")) as connection:
        code = "SELECT 1 FROM sqlite_master WHERE type IN ('view', 'trigger')"
        if not schema.version_of(connection) or connection.execute(code).fetchone():
            raise StoreDamaged(path, "its tables are not napterm's")
        if problem := integrity_problem(connection):
            raise StoreDamaged(path, problem)


def integrity_problem(connection: sqlite3.Connection, table: str = "") -> str | None:
    answer = connection.execute(f"PRAGMA integrity_check({table or 1})").fetchone()[0]
    return None if answer == "ok" else str(answer).splitlines()[-1]


def suspect(path: Path) -> None:
    """Have the next repair read every page."""
    with suppress(OSError):
        beside(path, ".suspect").touch(0o600)


def set_aside(path: Path) -> Path:
    """Rename the file and its companions, and return its new path."""
    stamp = time.strftime(".damaged-%Y%m%d-%H%M%S")
    names = (beside(path, f"{stamp}-{n}" if n > 1 else stamp) for n in count(1))
    target = next(name for name in names if not (name.exists() or beside(name, "-wal").exists()))
    for suffix in ("-wal", "-shm", "-journal", ""):
        with suppress(FileNotFoundError):
            beside(path, suffix).rename(beside(target, suffix))
    beside(path, ".suspect").unlink(missing_ok=True)
    return target


def _page_problem(connection: sqlite3.Connection, path: Path) -> str | None:
    # The samples can take many seconds to read from an SD card, and a nap is waiting to start.
    marker = beside(path, ".suspect")
    tables = [""] if marker.exists() else ["profiles", "naps", "devices", "settings"]
    for table in tables:
        if problem := integrity_problem(connection, table):
            return problem
    marker.unlink(missing_ok=True)
    return None


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0
