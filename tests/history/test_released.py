"""`released/` is what napterm 0.1.0 wrote for one rated nap of an hour. It is never made again."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from napterm import paths

RELEASED = Path(__file__).with_name("released")
LISTED = json.loads((RELEASED / "history.json").read_text())
DECISIONS = ("detected_s", "onset_s", "slept_s", "alarm_s", "alarm_reason")


def unpack(name, target):
    target.write_bytes(gzip.decompress((RELEASED / f"{name}.gz").read_bytes()))
    return target


def format_of(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("is_backup", [False, True], ids=["database", "backup"])
def test_its_nap_is_listed_as_before_and_replays(napterm, tmp_path, is_backup):
    if is_backup:
        backup = unpack("backup.db", tmp_path / "backup.db")
        napterm("import", backup)
        assert format_of(backup) == 1
    else:
        assert format_of(unpack("napterm.db", paths.database())) == 1
    added = {"wake_window_s": 0, "guessed": False, "asks": False, "hold": False}
    added |= {"tones": 0, "tones_answered": 0, "tones_missed": 0}
    assert napterm("history", "--json").lines == [LISTED | added]
    assert format_of(paths.database()) > 1
    assert "60 min of sleep" in napterm("report").out
    napterm("export", "-o", "nap")
    assert json.loads(Path("nap/nap.json").read_text())["version"] > 1
    (replayed,) = napterm("replay", "nap", "--json").lines
    assert [replayed[key] for key in DECISIONS] == [LISTED[key] for key in DECISIONS]


def test_its_exported_nap_replays_with_no_wake_window(napterm):
    (replayed,) = napterm("replay", RELEASED / "nap", "--save", "--json").lines
    assert [replayed[key] for key in DECISIONS] == [LISTED[key] for key in DECISIONS]
    assert napterm("history", "--json").lines[0]["wake_window_s"] == 0


@pytest.mark.parametrize(
    ("flags", "window_s"), [((), 900), (("--wake-window", 0), 0), (("--nap", 10), 0)]
)
def test_a_nap_exported_now_keeps_its_wake_window_where_it_fits(napterm, flags, window_s):
    napterm("replay", RELEASED / "nap", "--wake-window", 15, "--save")
    napterm("export", "-o", "nap")
    (replayed,) = napterm("replay", "nap", *flags, "--save", "--json").lines
    assert napterm("report", replayed["id"], "--json").lines[0]["wake_window_s"] == window_s
