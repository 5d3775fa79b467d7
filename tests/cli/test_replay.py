import gzip
import io
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from napterm.cli import main
from napterm.model.naps import NapRecord, Outcome, Plan
from napterm.protocols.thinkgear_packets import raw_packets
from napterm.recordings.write import write_nap
from tests.bodies import pulse, sleeper
from tests.recordings.formats.test_edf import edf, signal

CLASSIC = ("--detector", "classic", "--no-smart-wake")
NO_SAMPLES = {"heart_rate": 0, "beats": 0, "motion": 0, "eeg": 0, "bands": 0}


def heart(start_s=0, until_s=2000):
    """70 bpm for 5 minutes and then 60, every 5 s."""
    rows = (f"{start_s + s},{70 if s < 300 else 60}\n" for s in range(0, until_s + 1, 5))
    return "time_s,bpm\n" + "".join(rows)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(heart())
    return tmp_path


@pytest.fixture
def replay(capsys):
    """The results of `napterm replay --json`. What it wrote to stderr is kept in `errors`."""

    def replay(*words, code=0):
        assert main(["replay", "--json", *words]) == code
        out, replay.errors = capsys.readouterr()
        return [json.loads(line) for line in out.splitlines()]

    return replay


def decisions(result):
    return [result[key] for key in ("detected_s", "onset_s", "alarm_s", "alarm_reason")]


def test_the_keys_of_a_result(replay, home):
    (result,) = replay("a.csv", *CLASSIC)
    assert result.pop("evidence")
    assert result == {
        "file": "a.csv",
        "files": ["a.csv"],
        "detector": "classic",
        "duration_s": 2000,
        "detected_s": 525,
        "onset_s": 330,
        "onset_range_s": None,
        "slept_s": 1200,
        "guessed": False,
        "confidence": 1,
        "alarm_s": 1530,
        "alarm_reason": "timer",
        "check_ins_s": [],
        "postures": [],
        "samples": NO_SAMPLES | {"heart_rate": 401},
        "warnings": [],
        "read": [
            {
                "file": "a.csv",
                "format": "table",
                "clock": "none",
                "used": [
                    {"column": "time_s", "meaning": "time", "unit": "s"},
                    {"column": "bpm", "meaning": "heart rate", "unit": "bpm"},
                ],
                "left_out": [],
            }
        ],
        "span": {"from": None, "to": None, "from_s": 0, "to_s": 2000},
        "part": {"from": None, "to": None, "from_s": 0, "to_s": 1530},
        "time_zone": None,
    }
    assert (replay.errors, list(home.iterdir())) == ("", [])


@pytest.mark.parametrize(("start_s", "duration_s"), [(59, 2059), (60, 2000), (-10, 2000)])
def test_times_stand_only_if_they_start_in_the_first_minute(replay, folder, start_s, duration_s):
    (folder / "a.csv").write_text(heart(start_s))
    assert replay("a.csv", *CLASSIC)[0]["duration_s"] == duration_s


def test_the_whole_file_is_counted_but_nothing_after_the_alarm_decides(replay, folder):
    (folder / "cut.csv").write_text(heart(until_s=1530))
    (folder / "long.csv").write_text(heart() + "2005,0\n2010,255\n")
    cut, long = replay("cut.csv", "long.csv", *CLASSIC)
    assert decisions(cut) == decisions(long)
    assert (long["duration_s"], long["samples"]["heart_rate"]) == (2010, 403)


def test_the_clock_runs_on_after_a_recording_ends(replay, folder):
    (folder / "awake.csv").write_text(heart(until_s=400))
    (folder / "asleep.csv").write_text(heart(until_s=600))
    awake, asleep = replay("awake.csv", "asleep.csv", "--nap", "10.5", *CLASSIC)
    assert decisions(awake) == [None, None, 2430, "limit"]
    assert decisions(asleep) == [525, 330, 960, "timer"]
    assert decisions(replay("a.csv", "--limit", "0.1")[0]) == [None, None, 6, "limit"]


def test_a_bad_file_stops_no_other(replay, folder):
    (folder / "bad.csv").write_text("time_s,bpm\n0,fast\n")
    (folder / "z.csv").write_text(heart() + "oops\n")
    results = replay("z.csv", "bad.csv", "gone.csv", ".", "a.csv", *CLASSIC, code=1)
    assert [result["file"] for result in results] == ["z.csv", "a.csv"]
    assert results[0]["warnings"] == ["z.csv: skipped 1 row that could not be read (line 403)."]
    starts = ["warning: z.csv:", "napterm: bad.csv, line 2:", "napterm: gone.csv:", "napterm: .:"]
    for line, start in zip(replay.errors.splitlines(), starts, strict=True):
        assert line.startswith(start)


def test_together_goes_on_without_a_bad_file_but_saves_no_part_of_a_nap(replay):
    (result,) = replay("--together", "gone.csv", "a.csv", "./a.csv", *CLASSIC, code=1)
    assert (result["samples"]["heart_rate"], result["onset_s"]) == (401, 330)
    assert result["warnings"] == ["gone.csv: there is no such file."]
    assert replay("--together", "gone.csv", "a.csv", "--save", code=1) == []


def test_gzip_on_standard_input(replay, monkeypatch):
    piped = io.TextIOWrapper(io.BytesIO(gzip.compress(heart().encode("utf-16"))))
    monkeypatch.setattr(sys, "stdin", piped)
    piped, named = replay("-", "a.csv", *CLASSIC)
    named["read"][0]["file"] = "-"
    assert piped == named | {"file": "-", "files": ["-"]}


def test_a_channel_is_chosen_by_name(replay, folder):
    (folder / "eeg").write_bytes(edf(signal("Fp1"), signal("Oz", rate_hz=200)))
    words = ("eeg", "--limit", "1", "--channel")
    assert replay(*words, "oz")[0]["samples"] == NO_SAMPLES | {"eeg": 800}
    assert replay(*words, "Cz", code=1) == []
    assert "one of: 'Fp1', 'Oz'" in replay.errors


@pytest.mark.parametrize(("every_s", "warns"), [(5, False), (60, True)])
def test_readings_too_far_apart_for_the_detector_bring_a_warning(replay, folder, every_s, warns):
    rows = (f"{at_s},{60 + at_s % 7}\n" for at_s in range(0, 600, every_s))
    (folder / "watch.csv").write_text("time_s,bpm\n" + "".join(rows))
    (result,) = replay("watch.csv")
    assert any("too seldom" in warning for warning in result["warnings"]) is warns


def test_a_detector_that_cannot_run_says_so(replay):
    (result,) = replay("a.csv", "--detector", "hrv", "--limit", "6")
    assert "cannot run on bpm alone" in result["warnings"][0]


@pytest.mark.parametrize("words", ["--speed 2 a.csv", "--tui a.csv", "- -"])
def test_wrong_usage(replay, words):
    assert replay(*words.split(), code=2) == []


def test_postures_cover_the_whole_night(replay, folder, capsys):
    rows = (f"{s},{int(s >= 4000)},0,{int(s < 4000)}\n" for s in range(7200))
    (folder / "night").write_text("time_s,x,y,z\n" + "".join(rows))
    words = ("night", "--detector", "stillness", "--no-smart-wake")
    assert replay(*words)[0]["postures"] == [
        {"start_s": 0, "end_s": 4000, "posture": "back", "q": 1000},
        {"start_s": 4000, "end_s": 7200, "posture": "right", "q": 1000},
    ]
    main(["replay", *words])
    assert "1:06:40  2:00:00  right    1000  ####" in capsys.readouterr().out


def test_in_words(folder, capsys):
    (folder / "a.csv").rename("\x1b[2J.csv")
    assert main(["replay", "\x1b[2J.csv", *CLASSIC]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "?[2J.csv (33:20, classic)",
        "  format: table",
        "    used 'time_s' as time (s); 'bpm' as heart rate (bpm)",
        "  covers 33 min",
        "  part used: 0:00 to 25:30 from its start, up to the alarm; "
        "--from and --to pick another part",
        "  asleep at 5:30",
        "  noticed at 8:45",
        "  counted 20:00 of sleep",
        "  alarm at 25:30: the nap's length had been counted",
    ]


def test_an_exported_nap_keeps_its_plan_unless_a_flag_says_otherwise(replay, folder):
    plan = Plan(nap_s=300, limit_s=1000, detector="classic", smart_wake=False)
    record = NapRecord("one", 1.7e9, 0, plan, sleeper(resting_bpm=70), Outcome(awake_s=(240.0,)))
    write_nap(folder / "nap", record, [pulse((2000, 60))])
    write_nap(folder / "tired", replace(record, sleeper=sleeper()), [pulse((2000, 60))])
    nap, tired = replay("nap", "tired")
    assert decisions(nap) == [210, 255, 555, "timer"]
    assert decisions(tired) == [None, None, 1000, "limit"]
    assert replay("nap", "--nap", "20")[0]["alarm_s"] == 1455


def test_a_saved_nap_exports_and_replays_to_the_same_decisions(replay, capsys):
    (saved,) = replay("a.csv", "--save", *CLASSIC)
    assert main(["export", "nap", str(saved["id"]), "-o", "nap"]) == 0
    capsys.readouterr()
    assert decisions(replay("nap")[0]) == decisions(saved) == [525, 330, 1530, "timer"]


def test_three_polar_files_are_one_nap(replay, corpus):
    paths = [str(corpus / "exports" / f"Polar_Sense_{kind}.txt") for kind in ("HR", "PPI", "ACC")]
    (result,) = replay("--together", *paths)
    assert result["samples"] == NO_SAMPLES | {"heart_rate": 548, "beats": 442, "motion": 26526}
    assert (result["file"], result["duration_s"]) == (paths[0], 547.658)


def test_a_capture_is_replayed_without_the_heavy_imports(folder):
    (folder / "bytes").write_bytes(raw_packets(np.arange(1024, dtype=np.int16)))
    code = (
        "import sys; from napterm.cli import main\n"
        "code = main(['replay', 'bytes', '--limit', '1'])\n"
        "heavy = {'textual', 'rich', 'scipy', 'sqlite3', 'asyncio', 'edfio'} & set(sys.modules)\n"
        "sys.exit(code or ' '.join(heavy) or None)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
