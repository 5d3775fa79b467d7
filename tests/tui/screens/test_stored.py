import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from textual.widgets import Input

from napterm import paths
from napterm.model.naps import Rating, Verdict
from napterm.model.sleeper import Profile
from napterm.store import damage
from tests.stored import add_sensed_nap, record
from tests.tui.driving import LARGE, PHONE, USUAL, dashboard
from tests.tui.scripted import RINGING
from tools.past_naps import fill


async def press(user, *keys):
    """Each key, once the store has done what the one before asked of it."""
    for key in keys:
        await user.press({"backspace": "\x7f"}.get(key, key))
        await idle(user)


async def answer(user, text):
    await user.until(lambda: isinstance(user.app.focused, Input))
    user.app.focused.clear()
    await user.type(text)
    await idle(user)


async def idle(user):
    def busy():
        return any(worker.group != "link" for worker in user.app.workers)

    await user.settle()
    while busy():
        await user.until(lambda: not busy())


def showing(user):
    return type(user.app.screen).__name__


def body(user):
    """Without the header and the footer, which all screens share."""
    return "\n".join(user.screen.split("\n")[1:-1]).rstrip()


async def test_an_old_nap_is_rated_corrected_and_undone(store):
    store.save_nap(record("old", detector="classic"))
    store.save_nap(record("new", day=1))
    async with dashboard(size=PHONE) as user:
        await press(user, "h", "j", "r", "m", "e")
        await user.sees("The classic detector now")
        await press(user, "4", "w")
        await answer(user, "15:00")
        await user.sees("The nap ended at 14:30")
        await answer(user, "14:12")
        await press(user, "n")
        await answer(user, "[b]dog[/b]")
        assert store.nap("old").rating == Rating(Verdict.TOO_EARLY, 720, 4, "[b]dog[/b]")
        await user.sees("[b]dog[/b]")
        await press(user, "enter")
        await user.sees("too early")
        await press(user, "enter", "r", "u", "escape")
        await user.sees("none yet")
    assert [nap.rating for nap in store.naps()] == [None, None]


async def test_a_long_history_scrolls_to_its_end_and_deletes_after_a_yes(store):
    fill(store, 250)
    async with dashboard() as user:
        await press(user, "h", "G", "x", "enter", "n")
        await user.sees("250 naps")
        await press(user, "x", "y")
        await user.sees("249 naps")
    assert store.naps()[0].number == 2


async def test_an_empty_history_says_so_and_ignores_the_keys_for_naps():
    async with dashboard() as user:
        await press(user, "h", "enter", "r", "x", "t", "j")
        assert (showing(user), "No naps yet" in user.words) == ("HistoryScreen", True)


async def test_a_database_that_cannot_be_used_is_explained(store, monkeypatch):
    monkeypatch.setattr(damage, "BUSY_TIMEOUT_S", 0.01)
    store.save_nap(record())
    with closing(sqlite3.connect(paths.database(), isolation_level=None)) as other:
        async with dashboard() as user:
            other.execute("BEGIN IMMEDIATE")
            await press(user, "h", "r", "a")
            assert "locked" in user.app.said[-1]
            assert "Saving" not in user.words
            other.execute("PRAGMA user_version = 99")
            other.execute("COMMIT")
            await press(user, "escape", "escape", "p", "e", "x", "enter")
            await user.sees("newer")


async def test_the_alarm_closes_a_question_unanswered(store):
    store.save_nap(record())
    async with dashboard() as user:
        await press(user, "h", "x")
        user.engine.set(RINGING)
        await user.until(lambda: showing(user) == "AlarmScreen")
        await press(user, "y")
    assert store.has_nap("a")


async def test_a_profile_is_added_edited_and_used(store):
    async with dashboard(size=PHONE) as user:
        await press(user, "p", "a")
        await answer(user, "DEFAULT")
        await user.sees("taken")
        await answer(user, "[red]Zo")
        await press(user, "e", "enter")
        await answer(user, "0")
        await user.sees("must be a number")
        await answer(user, "25")
        await press(user, *"jjjjj", "enter", *"jj", "enter", *"djjjjjjj", "enter", "g", "enter")
        await answer(user, "[red]Zoë")
        await press(user, "escape")
        await user.sees("[red]Zoë")
        await press(user, "enter")
        expected = Profile("[red]Zoë", nap_min=25, detector="classic", athlete=True)
        assert (showing(user), user.app.view.profile) == ("MainScreen", expected)
    assert store.profile() == expected


async def test_learning_is_reset_and_a_profile_deleted_after_a_yes(store):
    store.save_nap(record(profile="ana", rating=Rating(Verdict.MISSED)))
    async with dashboard() as user:
        await press(user, "p", "k", "r", "n")
        await user.sees("1 nap, 1 rated")
        await press(user, "r", "y")
        await user.sees("0 naps, 0 rated")
        await press(user, "x")
        await user.sees("its 1 nap")
        await press(user, "y")
        assert "ana" not in user.words
    assert store.all_naps() == []


@pytest.mark.parametrize("size", [PHONE, USUAL, LARGE], ids=str)
async def test_how_the_screens_look(store, snapshot, monkeypatch, size):
    # What detectors make of the samples is left out, so that retraining one moves no snapshot.
    monkeypatch.setattr("napterm.history.report.DETECTORS", ())
    monkeypatch.setattr("napterm.history.report._fusion", lambda *_: None)
    monkeypatch.setattr("napterm.nap.watch.Watch.chances", lambda _: [])
    pages = {}
    fill(store, 40)
    add_sensed_nap(store)
    store.add_profile(Profile("Ana", age=34, strict=True))
    async with dashboard(size=size) as user:
        for name, keys in {
            "history": "h",
            "report": "enter",
            "the report's end": "G",
            "rating": "r",
            "statistics": "escape escape t",
            "profiles": "escape escape p k",
            "settings": "e",
        }.items():
            await press(user, *keys.split())
            pages[name] = body(user)
    assert "\n".join(f"== {name}\n{page}" for name, page in pages.items()) == snapshot


def test_the_dashboard_loads_the_store_with_these_screens_and_numpy_with_a_report():
    program = """
import sys, napterm.tui.app
assert not {"numpy", "sqlite3"} & set(sys.modules)
from napterm.tui.screens.history import naps, report, statistics
from napterm.tui.screens.setup import profiles
assert "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
