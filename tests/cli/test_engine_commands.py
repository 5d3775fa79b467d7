"""The commands that drive the engine, as real processes."""

import json
import signal
import subprocess
import sys

import msgspec
import psutil
import pytest

from napterm.cli import main, remote
from napterm.model.status import Status
from tools.bedside import NAPTERM, has_ended, wait_for


def test_a_whole_nap_from_a_script(bedside):
    lamp = bedside.write_script("lamp", f'#!/bin/sh\necho "$1" > {bedside.folder}/lit\n')
    (bedside.home / "config.toml").write_text(f'[alarm]\ncommand = ["{lamp}", "$HOME; on"]\n')
    started = bedside.json("start", "--limit", "0.03", "--device", "sim:1")
    engine = psutil.Process(started["engine_pid"])
    assert started["nap"]["limit_s"] == pytest.approx(1.8)
    wait_for(bedside.sounds)
    assert wait_for(lambda: (bedside.folder / "lit").exists())
    assert "ringing" in bedside.run("status").stdout
    assert not engine.net_connections("inet")
    assert bedside.json("snooze", "2")["phase"] == "snoozed"
    assert bedside.json("stop")["phase"] == "rating"
    bedside.run("rate", "missed", "--refreshed", "4")
    assert bedside.status()["phase"] == "idle"
    assert not [path for path in bedside.home.glob("[ne]*") if path.stat().st_mode & 0o077]
    bedside.run("engine", "stop")
    assert wait_for(lambda: not bedside.processes())
    assert (bedside.folder / "lit").read_text() == "$HOME; on\n"
    assert [nap["alarm_reason"] for nap in bedside.history()] == ["limit"]


def test_the_engine_runs_in_the_foreground_until_ctrl_c(bedside):
    command = [*NAPTERM, "engine", "run"]
    with subprocess.Popen(command, env=bedside.env, stderr=subprocess.PIPE, text=True) as engine:
        assert str(engine.pid) in engine.stderr.readline()
        assert "already running" in bedside.run("engine", "run", check=False).stderr
        assert bedside.json("start")["engine_pid"] == engine.pid
        (guardian,) = psutil.Process(engine.pid).children()
        engine.send_signal(signal.SIGINT)
    assert engine.returncode == 0
    assert wait_for(lambda: has_ended(guardian))
    assert bedside.status()["engine_pid"] is None


def test_status_without_an_engine_has_every_key_and_starts_none(home, capsys):
    assert main(["status", "--json"]) == 0
    status = json.loads(capsys.readouterr().out)
    assert status == remote.no_engine_status() == json.loads(msgspec.json.encode(Status()))
    assert not list(home.iterdir())


@pytest.mark.parametrize(
    ("words", "code", "cure"),
    [
        ("nap", 2, "napterm --help"),
        ("strat", 2, "Did you mean `napterm start`?"),
        ("cancel", 2, "Did you mean `napterm stop`?"),
        ("start soon", 2, "20, 20m or 1h30"),
        ("start 14:30", 2, "use --by"),
        ("start 20 --nap 30", 2, "given twice"),
        ("20", 2, "Did you mean `napterm start 20`?"),
        ("start --limti 40", 2, "Did you mean `--limit`?"),
        ("start --detector fusoin", 2, "Did you mean `fusion`?"),
        ("start --device ploar:AA", 2, "Did you mean `polar`?"),
        ("rate acurate", 2, "Did you mean `accurate`?"),
        ("profile eidt", 2, "Did you mean `edit`?"),
        ("profile edit --wake-widow 5", 2, "Did you mean `--wake-window`?"),
        ("start --nap -1", 2, "above 0"),
        ("start --limit nan", 2, "above 0"),
        ("start --by noon", 2, "14:30"),
        ("start --device strap", 2, "kind and address"),
        ("start --tap --detector hrv", 2, "Use fusion"),
        ("rate", 2, "accurate"),
        ("rate undo --refreshed 3", 2, "Leave one out"),
        ("snooze", 1, "napterm start"),
        ("awake", 1, "napterm start"),
        ("demo", 1, "terminal"),
    ],
)
def test_a_mistake_gets_its_cure_and_starts_no_engine(home, capsys, words, code, cure):
    try:
        returned = main(words.split())
    except SystemExit as usage:
        returned = usage.code
    assert returned == code
    assert cure in capsys.readouterr().err
    assert not (home / "engine.lock").exists()


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("napterm.cli.status", {"asyncio", "msgspec", "numpy", "sqlite3", "typing"}),
        ("napterm.engine.daemon", {"bleak", "rich", "scipy", "textual"}),
        ("napterm.tui.app", {"bleak", "numpy", "scipy", "serial"}),
    ],
)
def test_heavy_libraries_stay_out_of_processes_that_need_none(module, unwanted):
    code = f"import sys; old = set(sys.modules); import {module}; print(*set(sys.modules) - old)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not unwanted & set(loaded)


def test_a_long_nap_takes_a_wake_window_and_is_warned_off_smart_wake(bedside):
    bedside.run("profile", "edit", "--nap", "90")
    started = bedside.run("start", "--smart-wake", "--wake-window", "30", "--json")
    assert json.loads(started.stdout)["nap"]["wake_window_s"] == 1800
    assert "15 to 30 minutes" in started.stderr
    assert "--wake-window" in started.stderr


def test_a_plain_timer_is_started_in_few_words_and_ended_by_getting_up(bedside):
    started = bedside.run("start", "1h30").stdout
    assert "90 min of sleep, and 10 min to fall asleep" in started
    assert "(in 100 min)" in started
    assert bedside.json("up")["nap"]["ending"] == "up"
