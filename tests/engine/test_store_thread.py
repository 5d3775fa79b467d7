"""Whatever is wrong with the database, the alarm rings and the user's file is kept."""

import sqlite3
from contextlib import closing

import pytest

from napterm import paths
from napterm.control import requests
from napterm.errors import NaptermError
from napterm.model.naps import Rating, Verdict
from napterm.store import damage

RATE = requests.Rate(Rating(Verdict.MISSED))


async def nap_to_the_end(rig, speaker):
    await rig.start(limit_min=1)
    await rig.skip(65)
    assert speaker.heard
    await rig.ask(requests.Stop())


async def reopen_with(rig, spoil):
    await rig.stored(lambda store: None)
    await rig.engine.close(come_back=False)
    spoil()
    rig.open()


async def test_a_locked_one_gets_the_nap_once_it_is_free(rig, speaker, monkeypatch):
    monkeypatch.setattr(damage, "BUSY_TIMEOUT_S", 0.01)
    await reopen_with(rig, lambda: None)
    await rig.stored(lambda store: None)
    with closing(sqlite3.connect(paths.database())) as other:
        other.execute("BEGIN EXCLUSIVE")
        await nap_to_the_end(rig, speaker)
        with pytest.raises(NaptermError, match=r"The rating was not saved.*locked"):
            await rig.ask(RATE)
    await rig.ask(RATE)
    assert (await rig.stored(lambda store: store.latest_nap())).rating == RATE.rating
    assert rig.engine.status().warnings == ()


async def test_a_damaged_one_is_set_aside(rig, speaker, home):
    await reopen_with(rig, lambda: paths.database().write_bytes(b"ruin" * 2000))
    await nap_to_the_end(rig, speaker)
    (kept,) = home.glob("napterm.db.damaged-*")
    assert kept.read_bytes() == b"ruin" * 2000
    assert str(kept) in rig.engine.status().warnings[0]
    assert (await rig.stored(lambda store: store.latest_nap())).outcome.alarm_s == 60


async def test_a_newer_one_is_left_untouched(rig, speaker):
    def upgrade():
        with closing(sqlite3.connect(paths.database())) as database:
            database.execute("PRAGMA user_version = 999")
        newer.append(paths.database().read_bytes())

    newer = []
    await reopen_with(rig, upgrade)
    await nap_to_the_end(rig, speaker)
    assert "newer napterm" in rig.engine.status().warnings[0]
    assert [paths.database().read_bytes()] == newer
