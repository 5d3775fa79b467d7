"""A private PipeWire or PulseAudio whose only outputs are null sinks."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tools.bedside import wait_for

NEEDS = {
    "pipewire": ("dbus-daemon", "pipewire", "wireplumber", "pipewire-pulse", "pw-play", "pactl"),
    "pulseaudio": ("pulseaudio", "pactl"),
}


class SoundServer:
    """`env` holds the variables that lead a client to it."""

    def __init__(self, folder: Path) -> None:
        self.env = {
            "XDG_RUNTIME_DIR": str(folder),
            "PIPEWIRE_RUNTIME_DIR": str(folder),
            "PULSE_SERVER": f"unix:{folder}/pulse/native",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/bus",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus",
            "HOME": str(folder),
        }
        self._env = {"PATH": os.environ["PATH"], "ALSA_CONFIG_PATH": os.devnull, **self.env}
        self._modules: dict[str, str] = {}

    def pactl(self, *words: str) -> str:
        command = ["pactl", *words]
        done = subprocess.run(command, env=self._env, capture_output=True, text=True, timeout=20)
        return done.stdout.strip()

    def plug(self, name: str) -> None:
        options = (f"sink_name={name}", "norewinds=1")  # or PulseAudio adds 2 s to each sound
        self._modules[name] = self.pactl("load-module", "module-null-sink", *options)
        wait_for(lambda: name in self.pactl("list", "short", "sinks"))
        wait_for(lambda: self.pactl("get-default-sink") in self._modules)

    def unplug(self, *names: str) -> None:
        """With no name, all of them."""
        for name in names or list(self._modules):
            self.pactl("unload-module", self._modules.pop(name))

    @contextmanager
    def running(self, *command: str, output: Path = Path(os.devnull)) -> Iterator[None]:
        with output.open("wb") as file:
            process = subprocess.Popen(
                command, env=self._env, stdout=file, stderr=subprocess.DEVNULL
            )
        try:
            yield
        finally:
            process.kill()
            process.wait()


def missing(kind: str) -> list[str]:
    return [program for program in NEEDS[kind] if not shutil.which(program)]


@contextmanager
def sound_server(kind: str) -> Iterator[SoundServer]:
    if missing(kind):
        raise RuntimeError(f"this needs {', '.join(missing(kind))}")
    with tempfile.TemporaryDirectory(prefix="snd") as name, ExitStack() as stack:
        server = SoundServer(folder := Path(name))

        def start(socket: str, *command: str) -> None:
            stack.enter_context(server.running(*command))
            wait_for((folder / socket).exists)

        if kind == "pipewire":
            start("bus", "dbus-daemon", "--session", f"--address=unix:path={folder}/bus")
            start("pipewire-0", "pipewire")
            start("pipewire-0", "wireplumber")
            start("pulse/native", "pipewire-pulse")
        else:
            modules = ("-Lmodule-native-protocol-unix", "-Lmodule-always-sink")
            start("pulse/native", "pulseaudio", "-n", "--exit-idle-time=-1", *modules)
        wait_for(lambda: server.pactl("get-default-sink") == "auto_null")
        yield server
