import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from napterm.history import backup
from napterm.model.naps import Plan, Rating, Verdict
from napterm.model.sleeper import Profile
from napterm.store.store import Store, StoreError
from tests.bodies import pulse
from tests.stored import record, running

EARLY, MISSED = Rating(Verdict.TOO_EARLY), Rating(Verdict.MISSED)


@pytest.fixture
def other(tmp_path):
    with Store.open(tmp_path / "other" / "napterm.db") as other:
        yield other


@pytest.fixture
def restore(store, other, tmp_path):
    def restore(spoil=None):
        path = tmp_path / "backup.db"
        path.unlink(missing_ok=True)
        other.copy_to(path)
        if spoil:
            spoil(path)
        return backup.restore(store, path, lambda _: None)

    return restore


def running_sql(statement):
    def spoil(path):
        with closing(sqlite3.connect(path, isolation_level=None)) as connection:
            connection.execute(statement)

    return spoil


def test_two_histories_merge_and_what_is_here_wins(store, other, restore):
    store.update_profile(None, Profile(age=30))
    other.update_profile(None, Profile(age=60))
    for nap in (record("both", rating=EARLY), record("unrated"), record("ours")):
        store.save_nap(nap)
    for uid in ("theirs", "both", "unrated"):
        other.save_nap(record(uid, rating=MISSED))
        other.add_samples(uid, [pulse((3, 60))])
    done = restore()
    assert (done.naps, done.naps_present, done.ratings) == (1, 2, 2)
    assert "keeps its settings" in done.warnings[0]
    assert store.profile().age == 30
    merged = [(nap.number, nap.uid, nap.rating) for nap in store.naps()]
    assert merged == [
        (1, "both", EARLY),
        (2, "unrated", MISSED),
        (3, "ours", None),
        (4, "theirs", MISSED),
    ]
    assert (restore().naps, len(store.naps())) == (0, 4)
    assert len(store.samples("theirs")[0].bpm) == 3


def test_a_profile_that_was_renamed_is_not_doubled(store, other, restore):
    for uid in "ab":
        other.save_nap(record(uid, profile="ana"))
    store.save_nap(record("a", profile="Anna"))
    restore()
    assert store.nap_counts() == {"default": 0, "Anna": 2}


def test_an_interrupted_restore_is_finished_by_the_next(store, other, restore, monkeypatch):
    for uid in "abc":
        other.save_nap(record(uid))
        other.add_samples(uid, [pulse((3, 60))])

    def interrupt(uid, postures):
        if uid == "b":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(store, "set_postures", interrupt)
        restore()
    restore()
    assert [len(store.samples(nap.uid)[0].bpm) for nap in store.naps()] == [3, 3, 3]


def test_what_cannot_be_used_is_left_out_with_a_warning(store, other, restore):
    other.update_profile(None, Profile(nap_min=-1))
    other.save_nap(record("good", rating=Rating(refreshed=9)))
    other.save_nap(record("bad", plan=Plan(detector="magic")))
    other.save_nap(running())
    assert len(restore().warnings) == 4
    assert store.all_naps() == [replace(record("good"), number=1)]
    assert (store.profile(), store.running_naps()) == (Profile(), [])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "not a sound napterm backup"),
        (running_sql("DROP TABLE naps"), "not a sound napterm backup"),
        (running_sql("CREATE VIEW extra AS SELECT 1"), "not a sound napterm backup"),
        (running_sql("PRAGMA user_version = 99"), "newer napterm"),
    ],
)
def test_a_bad_backup_changes_nothing(home, store, other, restore, spoil, message):
    other.save_nap(record())
    with pytest.raises(StoreError, match=message):
        restore(spoil)
    assert store.all_naps() == []
    assert {path.name.partition("-")[0] for path in home.iterdir()} == {"napterm.db"}
