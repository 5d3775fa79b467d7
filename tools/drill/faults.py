"""The faults that must not stop the alarm."""

import json
import os
import resource
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from datetime import UTC, datetime

import psutil

from napterm.sources.transport.keys import PRESS, RECORD
from tools.bedside import PLAYERS, wait_for
from tools.drill.sound_server import sound_server
from tools.drill.trial import Fault, Trial

_DETECTOR = "napterm.detection.fusion.detector.Fusion.step"
_DRIVER = "napterm.sources.simulated_sleeper.SimulatedSleeper.next_second"
_EV_KEY, _KEY_VOLUMEUP = 1, 115
_APLAY = """#!/bin/sh
case "$*" in
  -l) echo 'card 1: Device [USB Speaker], device 0: USB Audio [USB Audio]' ;;
  '-D plughw:CARD=Device '*.wav) exec '{card}' "$@" ;;
esac
"""


def _guardians(trial: Trial) -> list[psutil.Process]:
    found = []
    for child in trial.engine.children():
        with suppress(psutil.Error):
            if any(word.endswith("guardian.py") for word in child.cmdline()):
                found.append(child)
    return found


def _kill_guardian_then_engine(trial: Trial) -> None:
    (old,) = _guardians(trial)
    old.kill()
    wait_for(lambda: set(_guardians(trial)) - {old})
    time.sleep(0.05)
    trial.engine.kill()


def _reboot(trial: Trial) -> None:
    """All dies, the checkpoint is left from another boot, and the service's command starts."""
    trial.bedside.kill_all()
    path = trial.bedside.home / "running-nap.json"
    saved = json.loads(path.read_text())
    # This machine's clock has not really begun again at 0, so its age is taken off.
    saved |= {"boot_id": "earlier", "began": 0, "elapsed_s": saved["elapsed_s"] - time.monotonic()}
    path.write_text(json.dumps(saved))
    command = [sys.executable, "-P", "-m", "napterm.engine", "--service"]
    subprocess.Popen(command, env=trial.bedside.env)


def _break_code(trial: Trial, how: str) -> None:
    trial.switch(how)
    wait_for((trial.bedside.folder / "struck").exists)


def _outlast_a_step(trial: Trial) -> None:
    trial.sabotage(_DETECTOR)
    trial.limit_s = trial.rng.uniform(15.5, 18)


def _fill_disk(trial: Trial) -> None:
    """A file size limit of 0 fails every write, and passes to the engines that follow."""

    def limit(size: int) -> None:
        for process in trial.bedside.processes():
            with suppress(psutil.Error):
                process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    limit(0)
    trial.cleanup.callback(limit, resource.RLIM_INFINITY)


def _fill_disk_and_kill(trial: Trial) -> None:
    (trial.bedside.home / "running-nap.json").unlink()  # as if it could never be written
    _fill_disk(trial)
    trial.engine.kill()


def _lock_database(trial: Trial) -> None:
    connection = trial.cleanup.enter_context(closing(sqlite3.connect(trial.database, timeout=10)))
    connection.execute("BEGIN EXCLUSIVE")


def _damage_database(trial: Trial) -> None:
    for path in trial.bedside.home.glob("napterm.db*"):
        with path.open("r+b") as file:
            file.write(trial.rng.randbytes(max(path.stat().st_size, 4096)))
    if trial.rng.random() < 0.5:
        trial.engine.kill()


def _client(trial: Trial, data: bytes) -> None:
    link = trial.cleanup.enter_context(socket.socket(socket.AF_UNIX))
    link.settimeout(1)
    with suppress(OSError):  # the engine may hang up
        link.connect(str(trial.bedside.home / "engine.sock"))
        link.sendall(data)


def _stall_clients(trial: Trial) -> None:
    for _ in range(20):
        _client(trial, b'{"protocol": 1, "op": "watch"}\n')
    for _ in range(100):
        _client(trial, b'{"protocol"')


def _send_rubbish(trial: Trial) -> None:
    for data in (b"[" * 60000 + b"\n", b'{"op": "stop"}\n', b"x" * 10**6):
        _client(trial, data)
    for _ in range(20):
        _client(trial, trial.rng.randbytes(5000))


def _spoil_players(trial: Trial) -> None:
    for player, behaviour in zip(PLAYERS, trial.rng.sample(("hangs", "fails"), 2), strict=False):
        trial.bedside.set_player(player, behaviour)


def _plug_in_sink(trial: Trial) -> None:
    """Real PipeWire has the sink. Only what a stand-in aplay plays on its USB card is heard."""
    server = trial.lasting.enter_context(sound_server("pipewire"))
    server.plug("speaker")
    trial.bedside.env |= server.env
    for program in ("pw-play", "paplay", "pactl", "pw-dump", "wpctl"):
        (trial.bedside.folder / "bin" / program).unlink()
    card = (trial.bedside.folder / "bin" / "aplay").rename(trial.bedside.folder / "card")
    trial.bedside.write_script("aplay", _APLAY.format(card=card))
    trial.cleanup.callback(server.unplug)


def _hang_command(trial: Trial) -> None:
    (trial.bedside.home / "config.toml").write_text('[alarm]\ncommand = ["sleep", "600"]\n')


def _plug_in_button(trial: Trial) -> None:
    """A FIFO is a button for as long as it has a writer, which goes with `cleanup`."""
    path = trial.bedside.folder / "button"
    os.mkfifo(path)
    trial.cleanup.enter_context(path.open("r+b", buffering=0))
    trial.device, trial.limit_s = f"button:{path}", trial.rng.uniform(11, 13)


def _stick_button(trial: Trial) -> None:
    """It comes up only during the alarm, which that must neither snooze nor dismiss."""
    press = RECORD.pack(0, 0, _EV_KEY, _KEY_VOLUMEUP, PRESS)
    wait_for(lambda: trial.bedside.status()["devices"][0]["state"] == "streaming")
    (trial.bedside.folder / "button").write_bytes(press)
    wait_for(lambda: trial.bedside.status()["nap"]["taps"])


def _unplug_button(trial: Trial) -> None:
    wait_for(lambda: trial.bedside.status()["devices"][0]["state"] == "streaming")
    trial.cleanup.close()
    (trial.bedside.folder / "button").unlink()


def _hang_ntfy(trial: Trial) -> None:
    """The server takes connections, and never says a word."""
    server = trial.lasting.enter_context(socket.create_server(("127.0.0.1", 0)))
    address = f"http://127.0.0.1:{server.getsockname()[1]}"
    settings = f'[ntfy]\nserver = "{address}"\ntopic = "drill"\n'
    (trial.bedside.home / "config.toml").write_text(settings)
    server.settimeout(5)
    trial.cleanup.callback(lambda: trial.lasting.enter_context(server.accept()[0]))  # it was tried


def _before_summer_time(trial: Trial) -> None:
    """02:00 becomes 03:00 a few seconds into the nap, so 02:30 never comes."""
    trial.sabotage()
    trial.bedside.env["TZ"] = "CET-1CEST,M3.5.0,M10.5.0/3"
    trial.due_at = time.time() + trial.limit_s + 3
    trial.switch("clock", datetime(2027, 3, 28, 1, tzinfo=UTC).timestamp() - trial.due_at)
    trial.flags = ["--by", trial.rng.choice(("02:30", "03:00"))]


FAULTS = {
    "engine killed": Fault(lambda trial: trial.engine.kill()),
    "engine terminated": Fault(lambda trial: trial.engine.terminate()),
    "engine frozen": Fault(lambda trial: trial.engine.send_signal(signal.SIGSTOP)),
    "guardian killed, then engine": Fault(_kill_guardian_then_engine),
    "reboot": Fault(_reboot),
    "detector raises": Fault(lambda trial: _break_code(trial, "raise"), _outlast_a_step),
    "detector hangs": Fault(lambda trial: _break_code(trial, "hang"), _outlast_a_step),
    "driver raises": Fault(
        lambda trial: _break_code(trial, "raise"), lambda trial: trial.sabotage(_DRIVER)
    ),
    "disk full": Fault(_fill_disk),
    "disk full, engine killed": Fault(_fill_disk_and_kill),
    "database locked": Fault(_lock_database),
    "database damaged": Fault(_damage_database, damages_database=True),
    "clients stall": Fault(_stall_clients),
    "clients send rubbish": Fault(_send_rubbish),
    "players hang and fail": Fault(_spoil_players),
    "sink vanishes": Fault(lambda trial: trial.cleanup.close(), _plug_in_sink),
    "alarm command hangs": Fault(lambda trial: None, _hang_command),
    "button vanishes": Fault(_unplug_button, _plug_in_button),
    "button sticks": Fault(_stick_button, _plug_in_button),
    "ntfy server hangs": Fault(lambda trial: None, _hang_ntfy),
    "wall clock jumps": Fault(
        lambda trial: trial.switch(
            "clock", trial.rng.choice((-1, 1)) * 10 ** trial.rng.uniform(2, 7)
        ),
        lambda trial: trial.sabotage(),
    ),
    "summer time under --by": Fault(lambda trial: None, _before_summer_time),
}
