import io
import json

import pytest

from napterm.cli import main
from tools.bedside import PLAYERS


@pytest.fixture(autouse=True)
def stand_ins(bedside, monkeypatch):
    monkeypatch.setenv("PATH", bedside.env["PATH"])


def doctor(capsys):
    code = main(["doctor", "--json"])
    checks = json.loads(capsys.readouterr().out)["checks"]
    return code, {check["name"]: (check["result"], check["detail"]) for check in checks}


def test_a_missing_adapter_is_only_a_warning(capsys):
    code, checks = doctor(capsys)
    assert {"sound", "bluetooth", "serial", "linger", "clock", "database"} <= set(checks)
    assert (code, checks["sound"][0], checks["bluetooth"][0]) == (0, "ok", "warning")


def test_a_theme_that_does_not_load_is_reported(bedside, capsys):
    (bedside.home / "themes").mkdir()
    (bedside.home / "themes/moss.toml").write_text('background = "Mossy"')
    code, checks = doctor(capsys)
    assert (code, checks["themes"][0]) == (0, "warning")
    assert "moss.toml is not used: 'background' must be a colour" in checks["themes"][1]


def test_dead_players_and_a_damaged_database_fail(bedside, capsys):
    for player in PLAYERS:
        bedside.set_player(player, "fails")
    (bedside.home / "napterm.db").write_bytes(b"ruin" * 2000)
    code, checks = doctor(capsys)
    assert (code, checks["sound"][0], checks["database"][0]) == (1, "failed", "failed")
    assert "Plug in a speaker" in checks["sound"][1]
    assert (bedside.home / "napterm.db").read_bytes() == b"ruin" * 2000


@pytest.mark.parametrize(
    ("mixer", "answer", "cure"),
    [
        ("pactl", "Sink #0\n\tName: auto_null", "Connect a speaker"),
        ("pactl", "Sink #0\n\tName: usb\n\tMute: yes", "alsamixer"),
        ("pw-dump", "[]", "Connect a speaker"),
    ],
)
def test_an_output_that_plays_in_silence_fails(bedside, capsys, mixer, answer, cure):
    bedside.write_script(mixer, f"#!/bin/sh\necho '{answer}'\n")
    result, detail = doctor(capsys)[1]["sound"]
    assert result == "failed"
    assert cure in detail


@pytest.mark.parametrize(("answer", "code", "said"), [("y", 0, "You heard"), ("", 1, "alsamixer")])
def test_the_user_confirms_the_sound(bedside, monkeypatch, capsys, answer, code, said):
    played = bedside.folder / "played"
    bedside.write_script("pw-play", f"#!/bin/sh\necho $1 >> {played}\n")
    keyboard = io.TextIOWrapper(io.BytesIO(f"what\n{answer}\n".encode()))
    keyboard.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", keyboard)
    assert main(["doctor"]) == code
    assert said in capsys.readouterr().out
    assert played.read_text().count("alarm.wav") == 3
