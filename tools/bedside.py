"""A scratch home with stand-in sound players, in which the real `napterm` runs."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

T = TypeVar("T")

NAPTERM = (sys.executable, "-m", "napterm")
PLAYERS = ("pw-play", "paplay", "aplay", "afplay")
# A player that works notes the time of any clip longer than the silent check.
_WORKING = """#!/bin/sh
ulimit -S -f unlimited
for clip; do :; done
[ "$clip" = -l ] && exit
if [ "$(cat "$clip" | wc -c)" -gt 10000 ]; then date +%s.%N >> '{log}'; sleep 1; fi
"""
_BEHAVIOURS = {"works": _WORKING, "fails": "#!/bin/sh\nexit 1\n", "hangs": "#!/bin/sh\nsleep 60\n"}


class Bedside:
    """`folder` holds the players and their log. The home is `folder/home`, unless one is given."""

    def __init__(self, folder: Path, home: Path | None = None) -> None:
        self.folder = folder
        self.home = home or folder / "home"
        self.home.mkdir(parents=True, exist_ok=True)
        (folder / "bin").mkdir(parents=True)
        for player in PLAYERS:
            self.set_player(player, "works")
        for mixer in ("wpctl", "pw-dump", "pactl", "amixer"):  # the machine's own are left alone
            self.set_player(mixer, "fails")
        self.env = os.environ | {
            "NAPTERM_HOME": str(self.home),
            "PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "XDG_CONFIG_HOME": str(folder / "xdg"),
        }
        self.env.setdefault("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={folder}/no-bus")

    def set_player(self, player: str, behaviour: str) -> None:
        self.write_script(player, _BEHAVIOURS[behaviour].format(log=self.folder / "sounds"))

    def write_script(self, name: str, text: str) -> Path:
        path = self.folder / "bin" / name
        draft = path.with_suffix(".new")
        draft.write_text(text)
        draft.chmod(0o755)
        return draft.replace(path)

    def run(self, *words: str, check: bool = True) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(
            [*NAPTERM, *words], env=self.env, capture_output=True, text=True, timeout=90
        )
        if check and done.returncode:
            raise RuntimeError(f"napterm {' '.join(words)}: {done.stderr}")
        return done

    def json(self, *words: str) -> Any:
        return json.loads(self.run(*words, "--json").stdout)

    def status(self) -> Any:
        return self.json("status")

    def history(self) -> list[Any]:
        return [json.loads(line) for line in self.run("history", "--json").stdout.splitlines()]

    def sounds(self) -> list[float]:
        """The Unix times at which a player was given something audible."""
        log = self.folder / "sounds"
        return [float(line) for line in log.read_text().split()] if log.exists() else []

    def wait_for_phase(self, phase: str, timeout_s: float = 30) -> Any:
        return wait_for(lambda: (s := self.status())["phase"] == phase and s, timeout_s)

    def processes(self) -> list[psutil.Process]:
        """Whatever runs in this home, other than the caller."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                ours = process.environ().get("PATH") == self.env["PATH"]
                if ours and process.pid != os.getpid() and not has_ended(process):
                    found.append(process)
        return found

    def kill_all(self) -> None:
        """As a power cut would: all are frozen first, so that none can restart another."""
        while processes := self.processes():
            for action in (psutil.Process.suspend, psutil.Process.kill):
                for process in processes:
                    with suppress(psutil.Error):
                        action(process)


def has_ended(process: psutil.Process) -> bool:
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_for(condition: Callable[[], T], timeout_s: float = 30) -> T:
    """The first true value of `condition`, for things that real processes do in real time."""
    give_up_at = time.monotonic() + timeout_s
    while not (value := condition()):
        if time.monotonic() > give_up_at:
            raise TimeoutError(f"still {value!r} after {timeout_s} s")
        time.sleep(0.05)
    return value
