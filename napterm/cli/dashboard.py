"""Open the dashboard."""

import argparse
import threading
from contextlib import suppress

from napterm.control import blocking_client
from napterm.errors import NaptermError
from napterm.tui.terminal.abilities import require_terminal


def run(args: argparse.Namespace) -> int:
    require_terminal()
    try:
        blocking_client.connect().close()
    except blocking_client.EngineGone:  # let it start while the dashboard loads
        threading.Thread(target=_start_engine, daemon=True).start()

    from napterm.tui.app import run_dashboard

    return run_dashboard()


def _start_engine() -> None:
    from napterm.control.engine_starter import reach_engine

    with suppress(NaptermError):  # the dashboard will meet it too, and say so
        reach_engine().close()
