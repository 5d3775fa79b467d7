"""A dashboard on an engine of its own, whose data is thrown away."""

import os
import pickle
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from napterm import paths
from napterm.control import engine_starter
from napterm.control.script import Script
from napterm.tui.terminal.abilities import require_terminal


def watch(script: Script) -> int:
    require_terminal()
    with throwaway_engine(script):
        from napterm.tui.app import run_dashboard

        return run_dashboard()


@contextmanager
def throwaway_engine(script: Script) -> Iterator[None]:
    """Point NAPTERM_HOME at a new engine. It sounds and looks as the user has configured."""
    home = Path(tempfile.mkdtemp(prefix="napterm-"))
    for own in (paths.config_file(), paths.user_themes_dir()):
        (home / own.name).symlink_to(own)
    with suppress(OSError):
        shutil.copy(paths.theme_choice_file(), home)
    os.environ["NAPTERM_HOME"] = str(home)
    engine = engine_starter.spawn("--scripted", stdin=subprocess.PIPE)
    assert engine.stdin
    try:
        with suppress(BrokenPipeError):
            pickle.dump(script, engine.stdin)
            engine.stdin.flush()
        engine_starter.wait_until_ready(engine)
        yield
    finally:
        with suppress(BrokenPipeError):
            engine.stdin.close()  # its signal to leave, which also comes if this process dies
        with suppress(subprocess.TimeoutExpired):
            engine.wait(10)
        engine.kill()
        shutil.rmtree(home, ignore_errors=True)
