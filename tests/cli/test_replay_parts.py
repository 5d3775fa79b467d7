# ruff: noqa: F811
import json
import time
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from napterm.cli import main
from napterm.cli import replay as command
from napterm.store.store import Store
from tests.cli.test_replay import CLASSIC, decisions, folder, replay  # noqa: F401
from tests.recordings.formats.wearables.exported import INPUTS


def write(name, *naps, hourly_from=None, header="time,bpm", values=None):
    """Each nap is that of `heart`, from a moment on."""
    rows = [
        (datetime.fromisoformat(start) + timedelta(seconds=s), values or (70 if s < 300 else 60))
        for start in naps
        for s in range(0, 2001, 5)
    ]
    if hourly_from:
        rows += [(datetime.fromisoformat(hourly_from) + timedelta(hours=n), 65) for n in range(9)]
    text = "".join(f"{at.isoformat()},{value}\n" for at, value in sorted(rows))
    Path(name).write_text(f"{header}\n{text}")


@pytest.fixture(autouse=True)
def files(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        naps = ("2025-01-10T13:00-05:00", "2025-01-12T13:00-05:00", "2025-06-01T23:50-04:00")
        write("months.csv", *naps, hourly_from="2025-01-05T01:00-05:00")
        yield
    time.tzset()


@pytest.mark.parametrize(
    "flags",
    [
        ("--from", "23:50", "--to", "0:30"),
        ("--from", "11:50 PM"),
        ("--from", "2025-06-01 23:50", "--to", "2025-06-02"),
        ("--from", "2025-06-02T03:50Z"),
        ("--from", "2025-01-10 13:00", "--to", "14:00"),
        ("--from", "7920", "--to", "133h"),
    ],
)
def test_a_part_replays_as_a_file_of_its_own(replay, flags):
    (alone,), (part,) = replay("a.csv", *CLASSIC), replay("months.csv", *flags, *CLASSIC)
    assert decisions(part) == decisions(alone)
    assert (part["samples"], part["duration_s"], part["warnings"][1:]) == (
        alone["samples"],
        2000,
        [],
    )
    assert "the file's own zone" in part["time_zone"]


def test_with_no_flags_it_says_what_it_used_and_where_to_look(replay):
    (result,) = replay("months.csv", *CLASSIC)
    assert result["span"]["to"] == "2025-06-02T00:23:20-04:00"
    assert (result["part"]["from"], result["part"]["to_s"]) == ("2025-01-05T01:00:00-05:00", 3000)
    assert "Closer readings begin at 2025-01-10 13:00:00" in replay.errors


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        ("months.csv --from 13:00", "2 days: 2025-01-10, 2025-01-12. Add the date"),
        ("months.csv --from 2025-01-11", "gap from 2025-01-10 13:33:20 to 2025-01-12 13:00:00"),
        ("months.csv --from 18:00 --to 19:00", "no samples in that part. It covers 2025-01-05"),
        ("months.csv --from 13:20 --to 13:10", "--to must come after --from"),
        ("months.csv --to 2025-01-06", "one value an hour cannot time a nap. Closer readings"),
        ("a.csv --from 13:00", "no clock times, so give --from in minutes"),
        ("months.csv --from 13:00 --to 30", "its minutes count from the file's start"),
    ],
)
def test_a_part_that_cannot_be_had(replay, words, answer):
    assert replay(*words.split(), code=1) == []
    assert answer in replay.errors


@pytest.mark.parametrize("text", ["25:00", "-5", "nan", "", "04/03/2025 13:00", "2025-02-30"])
def test_what_is_no_time(text, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["replay", "a.csv", f"--from={text}"])
    assert "is no time. Give one such as 13:10" in capsys.readouterr().err


def test_files_together_follow_this_machines_clock(replay):
    write("utc.csv", "2025-07-01T11:00Z")
    write("local.csv", "2025-07-01T13:05", header="time,rr", values=1000)
    write("other.csv", "2025-03-01T09:00")
    names = ("utc.csv", "local.csv", "other.csv")
    (result,) = replay("--together", *names, "--from", "13:10", "--to", "13:20", *CLASSIC)
    assert (result["samples"]["heart_rate"], result["samples"]["beats"]) == (121, 121)
    assert result["time_zone"] == "UTC+02:00, this machine's zone"
    assert [each["clock"] for each in result["read"]] == ["utc", "local", "local"]
    assert result["warnings"] == ["other.csv: no samples lie in the part that was chosen."]


def test_a_part_is_saved_watched_and_reported(replay, capsys, monkeypatch):
    part = ("months.csv", "--from", "2025-01-12 13:00", "--to", "13:30")
    replay(*part, "--save", *CLASSIC)
    with Store.open() as store:
        nap = store.nap("1")
    assert nap.started_at == datetime.fromisoformat("2025-01-12T18:00Z").timestamp()
    assert nap.utc_offset_s == -5 * 3600
    monkeypatch.setattr(command, "_watch", lambda case, _: int(case.recording.duration_s != 1800))
    assert main(["replay", *part, "--tui"]) == 0
    assert "the file's own zone" in capsys.readouterr().out
    assert main(["report", *part, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["time_of_day_s"], report["duration_s"]) == (13 * 3600, 1800)
    assert main(["report", "months.csv"]) == 1
    assert "Pick a part to report on" in capsys.readouterr().err


@pytest.mark.parametrize("day", ["2025-04-03", "2025-03-04"])
def test_the_date_in_from_settles_one_that_reads_two_ways(replay, day):
    rows = (f"04/03/2025 13:{s // 60:02}:{s % 60:02},70\n" for s in range(0, 900, 5))
    Path("either.csv").write_text("time,bpm\n" + "".join(rows))
    (result,) = replay("either.csv", "--from", f"{day} 13:10", *CLASSIC)
    assert (result["part"]["from"][:16], result["samples"]["heart_rate"]) == (f"{day}T13:10", 60)
    assert f"Took it for {day}" in result["warnings"][0]


def test_an_exports_files_that_follow_each_other_are_one_sensor(replay):
    write("whole.csv", "2025-07-01T23:56")
    header, *rows = Path("whole.csv").read_text().splitlines(keepends=True)
    Path("1.csv").write_text("".join([header, *rows[:48]]))
    Path("2.csv").write_text("".join([header, *rows[48:]]))
    (whole,), (days,) = (
        replay("whole.csv", *CLASSIC),
        replay("--together", "2.csv", "1.csv", *CLASSIC),
    )
    assert decisions(days) == decisions(whole)
    assert days["onset_s"] is not None


def test_a_file_that_begins_after_the_alarm_is_named(replay):
    write("day.csv", "2025-07-01T09:00", "2025-07-01T13:00")
    write("strap.csv", "2025-07-01T13:00", header="time,rr", values=1000)
    (result,) = replay("--together", "day.csv", "strap.csv", *CLASSIC)
    assert "strap.csv: it begins after the alarm, at 2025-07-01 13:00" in result["warnings"][-1]


def test_an_empaticas_folder_is_one_nap_with_no_named_posture(replay):
    Path("e4").mkdir()
    for name in ("IBI", "HR", "ACC"):
        Path(f"e4/{name}.csv").write_bytes(INPUTS[f"empatica_{name}.csv"])
    Path("e4/EDA.csv").touch()
    (result,) = replay("e4", *CLASSIC)
    assert [result["samples"][key] for key in ("beats", "heart_rate", "motion")] == [412, 600, 1920]
    assert result["warnings"] == ["e4: left out EDA.csv."]
    assert [each["posture"] for each in result["postures"]] == ["unknown"]


def test_like_columns_are_summed_up_in_words(capsys):
    others = ",".join([*(f"Light_{n}" for n in range(20)), "com.a.b.max"])
    write("wide.csv", "2025-07-01T09:00", header=f"time,bpm,{others}", values="70" + ",1" * 21)
    assert main(["replay", "wide.csv", *CLASSIC]) == 0
    assert "left out 'Light_*', 'max'\n" in capsys.readouterr().out
