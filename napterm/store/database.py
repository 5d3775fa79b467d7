"""The connection: opening, migrating, transactions and their failures."""

import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from napterm import paths
from napterm.store import damage, schema
from napterm.store.errors import StoreDamaged, explain, result_code
from napterm.wording import encodable


class Database:
    """One connection, for one thread at a time. `notices` collects what the user should hear."""

    def __init__(self, path: Path, *, check_pages: bool) -> None:
        self.path = path
        self.notices: list[str] = []
        self._in_transaction = False
        self._opened: int | None = None
        self._connect(check_pages)

    @classmethod
    def open(cls, path: Path | None = None, *, repair: bool = False) -> Self:
        """Open or create the database. With `repair`, a damaged one is set aside for a new one.

        Only the engine repairs, since it would go on writing to a file that another moved.
        """
        path = path or paths.database()
        try:
            return cls(path, check_pages=repair)
        except StoreDamaged as error:
            if not repair:
                raise
            cause = error.cause
        try:
            kept = damage.set_aside(path)
        except OSError as error:
            raise explain(error, path) from error
        fresh = cls(path, check_pages=False)
        fresh.notices.append(
            f"The database was damaged ({cause}). It is kept as {kept}, and a new one has been "
            "started. `napterm import` restores a backup."
        )
        return fresh

    @classmethod
    @contextmanager
    def open_copy(cls, source: Path, scratch: Path) -> Iterator[Self]:
        """Open a checked, migrated, throwaway copy of a file that may have come from anywhere."""
        with tempfile.TemporaryDirectory(prefix="import-", dir=scratch) as folder:
            path = Path(folder, "backup.db")
            shutil.copyfile(source, path)
            with suppress(FileNotFoundError):
                shutil.copyfile(damage.beside(source, "-wal"), damage.beside(path, "-wal"))
            try:
                damage.inspect_stranger(path)
            except (sqlite3.Error, UnicodeDecodeError) as error:
                raise StoreDamaged(path, str(error)) from error
            with cls(path, check_pages=False) as copy:
                yield copy

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def check(self) -> str | None:
        """Read every page, and say what is wrong with the file, if anything."""
        try:
            with self._explained():
                if problem := damage.integrity_problem(self._connection):
                    raise StoreDamaged(self.path, problem)
        except StoreDamaged as error:
            return str(error)
        return None

    def copy_to(self, target: Path) -> None:
        """Write a consistent copy that stands alone as one file."""
        with self._explained():
            try:
                with closing(sqlite3.connect(target)) as copy:
                    self._connection.backup(copy)
                    copy.execute("PRAGMA journal_mode = DELETE")
            except sqlite3.OperationalError as error:
                raise explain(error, target) from error

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the changes inside reach the disk, or none. An inner one joins the outer."""
        if self._in_transaction:
            yield
            return
        with self._explained():
            if self._identity() != self._opened:  # writing to a removed file would lose the data
                self._connection.close()
                self._opened = -1  # no file's, so a failure to connect is tried again
                self._connect(check_pages=False)
            self._in_transaction = True
            try:
                with _writing(self._connection):
                    yield
            finally:
                self._in_transaction = False

    def _read(self, sql: str, *values: object) -> list[Any]:
        with self._explained():
            return self._connection.execute(sql, _storable(values)).fetchall()

    def _write(self, sql: str, *values: object) -> int:
        """Returns how many rows were changed."""
        with self.transaction():
            return self._connection.execute(sql, _storable(values)).rowcount

    def _wipe_log(self) -> None:
        """Deleted rows are overwritten in the file, but linger in the log until it is emptied."""
        with suppress(sqlite3.Error):
            self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def _connect(self, check_pages: bool) -> None:
        with self._explained():
            paths.private_dir(self.path.parent)
            damage.inspect(self.path, check_pages=check_pages)
            with suppress(FileExistsError):
                self.path.touch(0o600, exist_ok=False)
            for suffix in ("", "-wal", "-shm"):
                with suppress(OSError):
                    damage.beside(self.path, suffix).chmod(0o600)
            connection = damage.connect(self.path, "rw")
            try:
                _prepare(connection)
            except BaseException:
                connection.close()
                raise
            self._connection, self._opened = connection, self._identity()

    def _identity(self) -> int | None:
        return self.path.stat().st_ino if self.path.exists() else None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            try:
                yield
            except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
                raise explain(error, self.path) from error
        except StoreDamaged:
            damage.suspect(self.path)
            raise


def _prepare(connection: sqlite3.Connection) -> None:
    for pragma in ("synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")
    give_up_at = time.monotonic() + damage.BUSY_TIMEOUT_S
    while True:
        try:
            if not schema.version_of(connection):
                connection.execute("PRAGMA auto_vacuum = FULL")
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # When two processes change the mode at once, SQLite fails one without waiting.
            if result_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > give_up_at:
                raise
            time.sleep(0.02)
    if schema.version_of(connection) < len(schema.MIGRATIONS):
        with _writing(connection):
            schema.migrate(connection, len(schema.MIGRATIONS))


@contextmanager
def _writing(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    with connection:  # commits, or rolls back on any failure
        yield


def _storable(values: tuple[object, ...]) -> list[object]:
    return [encodable(v) if isinstance(v, str) else v for v in values]
