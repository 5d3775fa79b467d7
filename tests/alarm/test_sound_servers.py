"""Real PipeWire and PulseAudio, with what their null sinks play recorded."""

import asyncio
import os
import shutil
from contextlib import ExitStack

import numpy as np
import pytest

from napterm.alarm import outputs, tone
from napterm.alarm.ringer import Alarm
from napterm.alarm.volume import Volume
from napterm.config import Config
from tools.bedside import wait_for
from tools.drill.sound_server import NEEDS, missing, sound_server


@pytest.fixture(scope="module", params=NEEDS)
def server(request):
    if lacking := missing(request.param):
        pytest.skip(f"needs {', '.join(lacking)}")
    with sound_server(request.param) as server:
        server.kind = request.param
        yield server


@pytest.fixture
def plug(server, monkeypatch, tmp_path):
    """Plugs in a speaker, and gives a function for the loudest sample that it has played."""
    for name, value in server.env.items():
        monkeypatch.setenv(name, value)
    # No card, so that the machine's own stay quiet, and a default that succeeds in silence.
    (tmp_path / "aplay").write_text('#!/bin/sh\n[ "$1" != -D ]\n')
    (tmp_path / "aplay").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def plug(name):
        server.plug(name)
        tape = tmp_path / name
        record = ("parec", "-d", f"{name}.monitor", "--format=s16le", "--latency-msec=30")
        recorders.enter_context(server.running(*record, output=tape))
        return lambda: int(np.fromfile(tape, "<i2").max(initial=0))

    with ExitStack() as recorders:
        yield plug
    server.unplug()


async def until(condition):
    await asyncio.to_thread(wait_for, condition)


async def test_a_lost_muted_speaker_gives_way_and_is_put_back(server, plug, home):
    await (alarm := Alarm(Config(device="bedside"), Volume(home / "volume"))).check()
    assert "dummy" in alarm.sound_problem
    server.plug("bedside")
    spare = plug("spare")
    server.pactl("set-sink-volume", "spare", "7%", "9%")
    server.pactl("set-sink-mute", "spare", "1")
    before = server.pactl("get-sink-volume", "spare")
    assert [(o.device, o.muted, round(o.volume, 2)) for o in await outputs.list_outputs()] == [
        ("bedside", False, 1),
        ("spare", True, 0.09),
    ]
    lost = (await outputs.list_outputs())[0]
    server.unplug("bedside")
    assert not await outputs.play_on(lost, tone.chime(60))
    alarm.ring()
    try:
        await until(lambda: spare() > 100)
        assert "50%" in server.pactl("get-sink-volume", "spare")
    finally:
        await alarm.close()
    assert server.pactl("get-sink-volume", "spare") == before
    assert server.pactl("get-sink-mute", "spare") == "Mute: yes"


async def test_it_is_kept_awake_and_a_tone_elsewhere_is_not_played(server, plug):
    if server.kind != "pipewire":
        pytest.skip("only PipeWire sends the sound of an unknown sink elsewhere")
    heard = plug("default_one")
    await (alarm := Alarm(Config(device="mistyped"))).check()
    assert "mistyped does not play" in alarm.warnings[0]
    alarm.mind(True)
    try:
        await until(heard)
        assert heard() < 50
        assert not await alarm.play_tone(-20)
        assert heard() > 2000
    finally:
        await alarm.close()


async def test_pipewire_without_pactl(server, plug, monkeypatch):
    if server.kind != "pipewire":
        pytest.skip("PulseAudio always has pactl")
    other, heard, which = plug("other"), plug("bedside"), shutil.which
    monkeypatch.setattr("shutil.which", lambda name: None if name == "pactl" else which(name))
    server.pactl("set-sink-mute", "bedside", "1")
    (bedside,) = [output for output in await outputs.list_outputs() if output.muted]
    assert await outputs.set_volume(bedside, 0.6)
    assert "60%" in server.pactl("get-sink-volume", "bedside")
    assert await outputs.play_on(bedside, tone.soft(tone.CHECK_IN, 0, 0))
    assert (heard() > 2000, other()) == (True, 0)
