"""The tables, as the steps that build them. A released step is never edited: add another."""

import sqlite3
from contextlib import closing

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE profiles (
            id INTEGER PRIMARY KEY,
            name TEXT NOT NULL UNIQUE COLLATE NOCASE,
            is_current INTEGER NOT NULL DEFAULT 0,
            settings TEXT NOT NULL DEFAULT '{}'
        )""",
        "INSERT INTO profiles (name, is_current) VALUES ('default', 1)",
        # AUTOINCREMENT: a deleted nap's number is never given to another.
        """CREATE TABLE naps (
            number INTEGER PRIMARY KEY AUTOINCREMENT,
            uid TEXT NOT NULL UNIQUE,
            profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
            started_at REAL NOT NULL,
            is_running INTEGER NOT NULL,
            is_forgotten INTEGER NOT NULL DEFAULT 0,
            eeg_expired INTEGER NOT NULL DEFAULT 0,
            rating TEXT,
            record TEXT NOT NULL
        )""",
        "CREATE INDEX naps_by_profile ON naps (profile_id, is_running, started_at)",
        "CREATE INDEX running_naps ON naps (started_at) WHERE is_running",
        # No foreign key: samples may arrive before their nap's row.
        """CREATE TABLE samples (
            id INTEGER PRIMARY KEY,
            nap_uid TEXT NOT NULL,
            stored_at REAL NOT NULL,
            kind TEXT NOT NULL,
            header TEXT NOT NULL,
            data BLOB NOT NULL
        )""",
        "CREATE INDEX samples_by_nap ON samples (nap_uid, kind)",
        "CREATE INDEX raw_eeg_by_age ON samples (stored_at, nap_uid) WHERE kind = 'eeg'",
        """CREATE TABLE postures (
            nap_uid TEXT NOT NULL REFERENCES naps (uid) ON DELETE CASCADE,
            start_s REAL NOT NULL,
            end_s REAL NOT NULL,
            posture TEXT NOT NULL,
            q REAL NOT NULL
        )""",
        "CREATE INDEX postures_by_nap ON postures (nap_uid)",
        """CREATE TABLE baselines (
            profile_id INTEGER NOT NULL REFERENCES profiles ON DELETE CASCADE,
            at REAL NOT NULL,
            resting_bpm REAL,
            sdnn_ms REAL,
            PRIMARY KEY (profile_id, at)
        )""",
        """CREATE TABLE devices (
            kind TEXT NOT NULL,
            address TEXT NOT NULL,
            name TEXT NOT NULL,
            PRIMARY KEY (kind, address)
        )""",
        "CREATE TABLE calibrations (device TEXT PRIMARY KEY, axes TEXT NOT NULL)",
        "CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    ),
    # The same tables. Their JSON holds values that a reader of format 1 would misread or refuse,
    # such as the sleep counted and the alarm reason `light_sleep`.
    (),
)


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection, to_version: int) -> None:
    """Take the steps that are missing. The caller holds the write transaction."""
    for version in range(version_of(connection), to_version):
        for statement in MIGRATIONS[version]:
            connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {version + 1}")


def has_its_tables(connection: sqlite3.Connection) -> bool:
    """Whether the file holds the tables and columns that its version number promises."""
    version, found = version_of(connection), _columns(connection)
    if version <= 0:
        return version == 0 and not found
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as model:
        migrate(model, version)
        return _columns(model) <= found


def _columns(connection: sqlite3.Connection) -> set[tuple[str, str]]:
    return set(
        connection.execute(
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c "
            "WHERE t.type = 'table'"
        )
    )
