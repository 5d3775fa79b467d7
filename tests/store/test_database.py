import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from napterm import paths
from napterm.model.naps import Rating, Verdict
from napterm.store import damage, schema
from napterm.store.errors import StoreDamaged, StoreError, StoreTooNew
from napterm.store.store import Store
from tests.stored import eeg, record


def sql(*statements):
    with closing(sqlite3.connect(paths.database(), isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements][-1]


def scribble(page):
    with paths.database().open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)


def root_page(table):
    return sql(f"SELECT rootpage FROM sqlite_master WHERE name = '{table}'")[0][0]


@pytest.fixture
def one_nap():
    with Store.open() as store:
        store.save_nap(record())
        store.add_samples("a", [eeg()])


def test_the_database_and_its_log_are_for_the_owner_only(home, one_nap):
    paths.database().chmod(0o666)
    with Store.open() as store:
        store.save_nap(record("b"))
        modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in home.iterdir()}
    assert modes == dict.fromkeys(("napterm.db", "napterm.db-wal", "napterm.db-shm"), 0o600)


def test_a_new_folder_is_for_the_owner_only(tmp_path):
    Store.open(tmp_path / "new" / "napterm.db").close()
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o700


def test_a_migration_keeps_the_naps(one_nap, monkeypatch):
    step = ("ALTER TABLE naps ADD COLUMN dream TEXT",)
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    with Store.open() as store:
        assert store.nap(1) == record(number=1)
    assert sql("PRAGMA user_version") == [(len(schema.MIGRATIONS),)]
    assert sql("SELECT dream FROM naps") == [(None,)]


def test_a_migration_that_fails_changes_nothing(one_nap, monkeypatch):
    version = len(schema.MIGRATIONS)
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, ("DELETE FROM naps", "OOPS")))
    with pytest.raises(StoreError):
        Store.open(repair=True)
    assert sql("PRAGMA user_version") == [(version,)]
    assert sql("SELECT uid FROM naps") == [("a",)]


@pytest.mark.parametrize("repair", [False, True])
def test_a_newer_database_is_left_untouched(home, one_nap, repair):
    sql("PRAGMA user_version = 99")
    before = paths.database().read_bytes()
    with pytest.raises(StoreTooNew, match="Upgrade napterm"):
        Store.open(repair=repair)
    assert [path.read_bytes() for path in home.iterdir()] == [before]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda: paths.database().write_bytes(b"no database" * 100),
        lambda: paths.database().write_bytes(paths.database().read_bytes()[:6000]),
        lambda: scribble(root_page("naps")),
        lambda: sql("DROP TABLE baselines"),
    ],
    ids=["rubbish", "cut off", "a bad page", "a lost table"],
)
def test_a_damaged_database_is_set_aside_by_a_repair_only(home, one_nap, spoil):
    spoil()
    before = paths.database().read_bytes()
    with pytest.raises(StoreDamaged), Store.open() as store:
        store.nap(1)
    assert paths.database().read_bytes() == before
    with Store.open(repair=True) as store:
        (kept,) = home.glob("*.damaged-*")
        assert kept.read_bytes() == before
        assert str(kept) in store.notices[0]
        assert store.save_nap(record("b")) == 1


def test_a_second_damaged_database_does_not_replace_the_first(home):
    for rubbish in (b"first" * 100, b"second" * 100):
        paths.database().write_bytes(rubbish)
        Store.open(repair=True).close()
    assert {path.read_bytes()[:5] for path in home.glob("*.damaged-*")} == {b"first", b"secon"}


def test_a_start_reads_no_samples_until_they_have_proved_damaged(home, one_nap):
    scribble(root_page("samples"))
    with Store.open(repair=True) as store:
        store.prune_raw_eeg(0)
        assert store.nap(1).uid == "a"
        with pytest.raises(StoreDamaged):
            store.samples("a")
        assert "damaged" in store.check()
    with Store.open(repair=True) as store:
        assert store.naps() == []
    assert len(list(home.glob("*.damaged-*"))) == 1


def test_a_locked_database_can_be_read_and_is_not_set_aside(one_nap, monkeypatch):
    monkeypatch.setattr(damage, "BUSY_TIMEOUT_S", 0.01)
    with closing(sqlite3.connect(paths.database(), isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with Store.open(repair=True) as store:
            assert len(store.naps()) == 1
            with pytest.raises(StoreError, match="locked by another program"):
                store.save_nap(record("b"))
            other.execute("ROLLBACK")
            assert store.save_nap(record("b")) == 2


def test_a_full_disk_is_named_and_loses_nothing(one_nap):
    with Store.open() as store:
        store._connection.execute("PRAGMA max_page_count = 1")
        with pytest.raises(StoreError, match="is full"):
            store.add_samples("a", [eeg(1, start_s) for start_s in range(10, 400, 2)])
        assert len(store.samples("a")) == 1
        assert store.check() is None


def test_a_database_that_is_removed_while_open_is_made_again(home, one_nap):
    with Store.open() as store:
        shutil.rmtree(home)
        store.save_nap(record("b"))
    assert sql("SELECT uid FROM naps") == [("b",)]


def test_a_rating_outlives_the_process_that_is_killed_after_storing_it(one_nap):
    program = (
        "import os; from napterm.store.store import Store; from napterm.model.naps import Rating;"
        "store = Store.open(); store.set_rating(1, Rating('missed')); os.kill(os.getpid(), 9)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[2])
    assert done.returncode == -9
    with Store.open(repair=True) as store:
        assert store.nap(1).rating == Rating(Verdict.MISSED)
        assert store._read("PRAGMA synchronous") == [(2,)]  # FULL, which a power cut calls for
