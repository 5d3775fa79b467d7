"""Starting the engine on demand."""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import napterm
from napterm import paths
from napterm.control import blocking_client, systemd
from napterm.errors import NaptermError

ENGINE_COMMAND = (sys.executable, "-m", "napterm.engine")
# From here `python -m` finds this very copy of napterm, and nothing of the user's own folder.
ENGINE_FOLDER = Path(napterm.__file__).parent.parent

_PATIENCE_S = 30.0
_RETRY_S = 0.5


def reach_engine() -> socket.socket:
    """A link to this home's engine, which is started if none runs."""
    begun = time.monotonic()
    next_launch = begun
    while (now := time.monotonic()) < begun + _PATIENCE_S:
        with suppress(blocking_client.EngineGone):
            return blocking_client.connect()
        if now < next_launch:
            time.sleep(0.05)
        elif next_launch == begun and systemd.start_if_installed():
            next_launch = time.monotonic() + 20 * _RETRY_S
        else:
            # An engine that finds the lock taken leaves quietly: another is coming, or going.
            wait_until_ready(spawn("--detach"))
            next_launch = time.monotonic() + _RETRY_S
    raise blocking_client.EngineGone


def spawn(*flags: str, stdin: int = subprocess.DEVNULL) -> "subprocess.Popen[bytes]":
    home = paths.home()
    return subprocess.Popen(
        [*ENGINE_COMMAND, *flags],
        stdin=stdin,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        cwd=ENGINE_FOLDER,
        env=os.environ | ({"NAPTERM_HOME": str(home)} if home else {}),
        start_new_session=True,
    )


def wait_until_ready(engine: "subprocess.Popen[bytes]") -> None:
    """An engine closes its standard error once it listens, or says there why it cannot."""
    assert engine.stderr
    with engine.stderr:
        said = engine.stderr.read().decode(errors="replace").strip()
    if engine.stdin is None:
        engine.wait()
    if said:
        with suppress(blocking_client.EngineGone), blocking_client.connect():
            return  # only a library's warning
        raise NaptermError(f"The engine could not start. {said.splitlines()[-1]}")
