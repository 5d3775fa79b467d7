import asyncio
import os
import sys

import psutil
import pytest

from napterm.alarm import players, tone
from napterm.alarm.ringer import Alarm
from napterm.config import Config
from tools.bedside import has_ended, wait_for


@pytest.fixture
async def make_alarm(speaker):
    alarms = []

    def make(**settings):
        alarms.append(Alarm(Config(**settings)))
        return alarms[-1]

    yield make
    for alarm in alarms:
        await alarm.close()


async def test_it_rings_until_it_is_hushed(make_alarm, speaker, clock):
    alarm = make_alarm()
    alarm.ring()
    await clock.skip(60, 0.5)
    alarm.hush()
    heard = len(speaker.heard)
    await clock.skip(60)
    assert 20 < heard == len(speaker.heard)


async def test_it_falls_back_past_players_that_hang_or_fail(make_alarm, speaker, clock):
    speaker.faults = {"pw-play": "hangs", "paplay": "fails"}
    make_alarm().ring()
    await clock.skip(4, 0.1)
    assert speaker.heard[0][0] == "aplay"


async def test_it_keeps_trying_until_a_speaker_is_plugged_in(make_alarm, speaker, clock):
    speaker.faults = dict.fromkeys(speaker.installed, "fails")
    alarm = make_alarm()
    alarm.ring()
    await clock.skip(30)
    assert "The alarm has no sound" in alarm.warnings[0]
    speaker.faults = {}
    await clock.skip(5)
    assert speaker.heard
    assert not alarm.warnings


async def test_the_check_is_silent_and_names_the_cure(make_alarm, speaker):
    alarm = make_alarm()
    await alarm.check()
    assert (alarm.warnings, speaker.heard) == ([], [])
    speaker.installed = set()
    await alarm.check()
    assert "alsa-utils" in alarm.warnings[0]


async def test_the_check_finds_bad_settings(make_alarm):
    alarm = make_alarm(command=("nowhere",), sound="lost.wav")
    await alarm.check()
    command, own_sound = alarm.warnings
    assert "alarm.command" in command
    assert "alarm.sound" in own_sound


async def test_an_alsa_device_goes_to_aplay_first(make_alarm, speaker, clock):
    make_alarm(device="plughw:1,0").ring()
    await clock.skip(1)
    assert speaker.heard[0][:3] == ["aplay", "-D", "plughw:1,0"]


async def test_the_tone_is_piped_when_no_file_can_be_written(
    make_alarm, speaker, clock, monkeypatch
):
    monkeypatch.setattr(players, "SCRATCH", "/nowhere")
    make_alarm().ring()
    await clock.skip(1)
    assert speaker.heard[0][-1] == "/dev/stdin"


async def test_no_clip_is_left_behind(make_alarm, speaker, monkeypatch, tmp_path):
    (killed_engines := tmp_path / "napterm-x-alarm.wav").touch()
    os.utime(killed_engines, (0, 0))
    monkeypatch.setattr(players, "SCRATCH", str(tmp_path))
    await make_alarm().check()
    assert speaker.commands[0][-1].startswith(str(tmp_path))
    assert not list(tmp_path.iterdir())


async def test_a_damaged_wav_gives_way_to_the_tone(make_alarm, speaker, clock, home):
    wav = tone.silence().wav
    (home / "own.wav").write_bytes(wav[:24] + b"\xff" * 4 + wav[28:])  # its sampling rate
    make_alarm(sound="own.wav").ring()
    await clock.skip(20, 0.5)
    assert len(speaker.heard) > 2


@pytest.mark.skipif(sys.platform != "linux", reason="strays are found in /proc")
@pytest.mark.parametrize("then", ["exit", "trap '' TERM; sleep 600"])
async def test_the_command_and_what_it_started_end_with_the_ringing(
    make_alarm, speaker, clock, home, then
):
    script = f'env -i sleep 600 & a=$!; setsid sleep 600 & echo $$ $a $! "$0" >pids; {then}'
    alarm, note = make_alarm(command=("sh", "-c", script, "on;rm*")), home / "pids"
    alarm.ring()
    await asyncio.to_thread(wait_for, lambda: note.exists() and note.read_text())
    shell, *pids, word = note.read_text().split()
    started = [psutil.Process(int(pid)) for pid in (pids if then == "exit" else [shell, *pids])]
    await clock.skip(10, 0.5)
    assert (word, len(speaker.heard) > 2, any(map(has_ended, started))) == ("on;rm*", True, False)
    alarm.hush()
    await clock.skip(2, 0.1)
    assert await asyncio.to_thread(wait_for, lambda: all(map(has_ended, started)))
