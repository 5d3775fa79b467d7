"""Open the dashboard."""

import argparse
import os
import threading
from contextlib import suppress

from napterm import paths
from napterm.cli import output
from napterm.control import blocking_client
from napterm.errors import NaptermError
from napterm.tui.terminal.abilities import require_terminal


def run(args: argparse.Namespace) -> int:
    require_terminal()
    if _is_first_start() and not _offer_setup():
        return 130
    try:
        blocking_client.connect().close()
    except blocking_client.EngineGone:  # let it start while the dashboard loads
        threading.Thread(target=_start_engine, daemon=True).start()

    from napterm.tui.app import run_dashboard

    return run_dashboard()


def _is_first_start() -> bool:
    """Any engine leaves its lock's file, so a nap, past or present, rules this out."""
    traces = (paths.database(), paths.lock_file(), paths.checkpoint_file())
    return not any(map(os.path.lexists, traces))


def _offer_setup() -> bool:
    """False if the user stopped setup. Scripts choose a NAPTERM_HOME, so there it does not ask."""
    if paths.home():
        output.say("New here? `napterm setup` finds your speaker and sensor, and tries the alarm.")
        return True
    from napterm.cli import setup

    return setup.offer()


def _start_engine() -> None:
    from napterm.control.engine_starter import reach_engine

    with suppress(NaptermError):  # the dashboard will meet it too, and say so
        reach_engine().close()
