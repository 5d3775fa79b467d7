"""Run the engine in the foreground, or shut it down. It normally starts and ends by itself."""

import argparse
import os

from napterm.cli import output, remote
from napterm.control.lock import take_lock
from napterm.errors import NaptermError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action", choices=("run", "stop"), help="`stop` also cancels a running nap, as Ctrl+C does"
    )
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.action == "stop":
        return output.tell(args.json, remote.stop_engine(hand_over=False))
    lock_fd = take_lock()
    if lock_fd is None:
        raise NaptermError("An engine is already running. End it with `napterm engine stop`.")

    from napterm.engine.daemon import leave, run_engine
    from napterm.engine.recovery.guardian_link import GuardianLink

    ready = f"The engine is running as process {os.getpid()}. Ctrl+C ends it."
    run_engine(GuardianLink(lock_fd), lambda: output.hint(ready))
    leave(0)
