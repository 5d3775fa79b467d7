"""Starting the engine on demand, and replacing one from before an upgrade."""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import napterm
from napterm import paths
from napterm.control import blocking_client, systemd
from napterm.control.lock import take_lock
from napterm.errors import NaptermError

ENGINE_COMMAND = (sys.executable, "-m", "napterm.engine")
# From here `python -m` finds this very copy of napterm, and nothing of the user's own folder.
ENGINE_FOLDER = Path(napterm.__file__).parent.parent

_PATIENCE_S = 30.0
_RETRY_S = 0.5
_EXIT_WAIT_S = 20.0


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


def call_this_version(link: socket.socket, request: dict[str, Any]) -> Any:
    """For a request that an engine from before an upgrade would refuse."""
    try:
        return blocking_client.call(link, request)
    except blocking_client.OtherVersion:
        retire_old_engine()
    return blocking_client.call(reach_engine(), request)


def retire_old_engine() -> None:
    """One that has a nap is left to ring it."""
    status = blocking_client.call(blocking_client.connect(), {"op": "status"})
    if status["phase"] not in ("idle", "rating"):
        raise NaptermError(
            "A nap from before the upgrade is running, and its alarm stands. "
            "`napterm stop` ends it."
        )
    shut_down(blocking_client.connect(), hand_over=True)


def shut_down(link: socket.socket, *, hand_over: bool) -> str:
    """Returns once the engine has let go of its lock."""
    message: str = blocking_client.call(link, {"op": "shutdown", "hand_over": hand_over})["message"]
    give_up_at = time.monotonic() + _EXIT_WAIT_S
    while (lock_fd := take_lock()) is None and time.monotonic() < give_up_at:
        time.sleep(0.02)
        try:
            blocking_client.connect().close()
            break  # a dashboard, or systemd, has already started the next one
        except blocking_client.EngineGone:
            continue
    if lock_fd is not None:
        os.close(lock_fd)
    return message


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
