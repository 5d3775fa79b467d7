import subprocess
import sys

import pytest

from napterm.model.naps import AlarmReason, Ending, Outcome, Plan, Rating, Verdict
from napterm.model.sleeper import Profile
from tests.stored import add_sensed_nap, record, running
from tools.past_naps import fill


def test_history_prints_one_flat_line_a_nap(napterm, store):
    assert napterm("history", "--json").out == ""
    store.save_nap(record(utc_offset_s=7200, rating=Rating(Verdict.TOO_EARLY, 700, 4, "NaN")))
    store.save_nap(running())
    (line,) = napterm("history", "--json").lines
    expected = {
        "id": 1,
        "profile": "default",
        "started": "2025-06-15T16:00:00+02:00",
        "detector": "fusion",
        "detected_s": 780,
        "onset_s": 600,
        "confidence": 0.9,
        "alarm_s": 1800,
        "alarm_reason": "timer",
        "slept_s": 1200,
        "ending": "dismissed",
        "rating": "too_early",
        "rated_onset_s": 700,
        "refreshed": 4,
        "note": "NaN",
    }
    assert line.items() >= expected.items()


def test_history_is_one_profiles_unless_asked_otherwise(napterm, store):
    for day in range(3):
        store.save_nap(record(str(day), day=day, profile="ana"))
    assert "--all-profiles" in napterm("history").err
    assert [
        n["id"] for n in napterm("history", "--profile", "ANA", "--last", 2, "--json").lines
    ] == [2, 3]
    assert napterm("history", "--all-profiles").out.count("ana") == 3
    assert "ana, default" in napterm("history", "--profile", "bob", code=1).err


def test_a_note_cannot_drive_the_terminal(napterm, store):
    store.save_nap(record(rating=Rating(note="\x1b[2Jgone")))
    for command in ("history", "report"):
        assert "?[2Jgone" in napterm(command).out


def test_statistics_name_the_best_length(napterm, store):
    fill(store, 90)
    (figures,) = napterm("history", "stats", "--json").lines
    assert (figures["naps"], figures["by_length"]["best"]) == (90, "15-24 min")
    assert "Best so far: 15-24 min" in napterm("history", "stats").out


def test_deleting_naps_needs_a_yes(napterm, store):
    for nap in (record("a"), record("b"), running()):
        store.save_nap(nap)
    assert "--yes" in napterm("history", "delete", 1, code=2).err
    assert "15 Jun 2025" in napterm("history", "delete", 1, typed="\n", code=1).err
    assert "is running" in napterm("history", "delete", 1, 3, "--yes", code=1).err
    assert "no nap '9'" in napterm("history", "delete", 1, 9, "--yes", code=1).err
    assert len(store.naps()) == 2
    napterm("history", "delete", 1, typed="y\n")
    assert napterm("history", "delete", "-y", 2, "--json").lines[0]["ids"] == [2]
    assert store.naps() == []


def test_listing_history_loads_neither_numpy_nor_textual(store):
    fill(store, 3)
    program = (
        "import sys; from napterm.cli import main; main(['history']); main(['history', 'stats']);"
        "sys.exit(bool({'numpy', 'textual'} & set(sys.modules)))"
    )
    assert b"Overall" in subprocess.check_output([sys.executable, "-c", program])


def test_the_report_of_the_latest_nap(napterm, store, monkeypatch):
    assert "no finished nap" in napterm("report", code=1).err
    add_sensed_nap(store)
    page = napterm("report").out
    for part in (
        "7 min of sleep had been counted",
        "Your heart slowed from 70",
        "LF/HF",
        "delta",
        "Lorenz",
        "Q 1000",
    ):
        assert part in page
    (report,), (summary,) = napterm("report", 1, "--json").lines, napterm("history", "--json").lines
    assert report.items() >= summary.items()
    assert len(report["detectors"]) == 4
    monkeypatch.setenv("LC_ALL", "C")
    assert napterm("report").out.isascii()


def test_a_night_of_accelerometer_data_gives_the_posture_report(napterm, home, tmp_path):
    poses = ["0,0,1"] * 4 + ["1,0,0"] * 3 + ["0,0,-1"]
    times = (
        (hour, f"{(23 + hour) % 24}:{s // 60:02}:{s % 60:02}")
        for hour in range(8)
        for s in range(3600)
    )
    rows = "".join(f"{time},{poses[hour]}\n" for hour, time in times)
    (tmp_path / "night.csv").write_text(f"time,x,y,z\n{rows}")
    printed = napterm("report", "absent.csv", "night.csv", code=1)
    assert "absent.csv" in printed.err
    assert "From 23:00 to 0" in printed.out
    assert "with 2 turns" in printed.out
    table = printed.out.partition("lasted")[2]
    turns = [line.split()[1:6] for line in table.splitlines() if line.count(":") == 6]
    assert [(start[:5], posture) for start, _, _, posture, _ in turns] == [
        ("23:00", "back"),
        ("03:00", "right"),
        ("06:00", "front"),
    ]
    assert not any(home.iterdir())


def test_a_profiles_whole_life(napterm, store):
    napterm("profile", "create", "Zoë", "--age", 34, "--athlete", "--nap", "25,5")
    napterm("profile", "switch", "ZOË")
    store.save_nap(record(profile="Zoë", detector="classic", rating=Rating(Verdict.TOO_EARLY)))
    napterm("profile", "edit", "--rename", "Zo", "--no-athlete", "--sensitivity", -2)
    assert store.profile() == Profile("Zo", age=34, nap_min=25.5, sensitivity=-2)
    listed = napterm("profile", "--json").lines
    assert [(p["name"], p["current"], p["naps"]) for p in listed] == [
        ("default", False, 0),
        ("Zo", True, 1),
    ]
    assert "1 nap, 1 rated" in napterm("profile", "show").out
    napterm("profile", "reset", code=2)
    napterm("profile", "reset", "--yes")
    assert napterm("profile", "show", "--json").lines[0]["learned"]["naps"] == 0
    assert "its 1 nap" in napterm("profile", "delete", "zo", typed="no\n", code=1).err
    napterm("profile", "delete", "zo", "--yes")
    assert (store.profiles(), store.all_naps()) == ([Profile()], [])


@pytest.mark.parametrize(
    "words",
    [
        "profile edit",
        "profile edit --nap 25 --age 3",
        "profile edit --nap nan",
        "profile edit --detector magic",
        "profile create a\x1bb",
        "history delete",
        "history list 3",
        "history --last 0",
        "history stats --all-profiles",
        "report night.csv --calibration accel:/dev/none",
        "export everything",
        "export backup 3",
        "export backup -o -",
    ],
)
def test_wrong_usage_changes_nothing(napterm, store, tmp_path, words):
    assert napterm(*words.split(" "), code=2).out == ""
    assert (store.profiles(), list(tmp_path.iterdir())) == ([Profile()], [])


def test_a_plain_timer_is_not_said_to_have_had_no_sleep(store, napterm):
    rang = Outcome(alarm_s=1800, alarm_reason=AlarmReason.LIMIT, ending=Ending.DISMISSED)
    plan = Plan(limit_s=1800, plain_timer=True)
    store.save_nap(record("a", plan=plan, outcome=Outcome(ended_s=9, ending=Ending.CANCELLED)))
    assert "Cancelled" in napterm("history", "stats").out
    store.save_nap(record("b", day=1, plan=plan, outcome=rang))
    napterm("rate", "4")
    assert store.latest_nap().rating.refreshed == 4
    pages = napterm("report").out + napterm("history", "stats").out
    assert "1, 1 with no sensor" in pages
    assert "no sleep" not in pages.lower()
    napterm("history", "delete", "2", typed="asdf\ny\n")
    assert store.latest_nap().uid == "a"
