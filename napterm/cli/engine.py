"""Run the engine in the foreground, or shut it down. It normally starts and ends by itself."""

import argparse
import os
import time

from napterm.cli import output, remote
from napterm.control import blocking_client
from napterm.engine.lock import take_lock
from napterm.errors import NaptermError

_EXIT_WAIT_S = 20.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action", choices=("run", "stop"), help="`stop` also cancels a running nap, as Ctrl+C does"
    )
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.action == "stop":
        return output.tell(args.json, stop_engine(hand_over=False))
    lock_fd = take_lock()
    if lock_fd is None:
        raise NaptermError("An engine is already running. End it with `napterm engine stop`.")

    from napterm.engine.guard import Guard
    from napterm.engine.process import leave, run_engine

    ready = f"The engine is running as process {os.getpid()}. Ctrl+C ends it."
    run_engine(Guard(lock_fd), lambda: output.hint(ready))
    leave(0)


def stop_engine(*, hand_over: bool) -> str:
    """Returns once the engine has let go of its lock."""
    if not (link := remote.running_engine()):
        return "The engine is not running."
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
