"""Loaded into the drill's processes through PYTHONPATH, to break them from inside.

Each fault begins when a file of its name appears in the folder DRILL_SWITCHES.
"""

import importlib
import os
import sys
import time
from pathlib import Path
from typing import Any

_SWITCHES = Path(os.environ["DRILL_SWITCHES"])
_real_time = time.time


def _shifted_time() -> float:
    try:
        return _real_time() + float((_SWITCHES / "clock").read_text())
    except (OSError, ValueError):
        return _real_time()


def _sabotage(target: str) -> None:
    """Make the method with this dotted name raise or hang."""
    module, class_name, method = target.rsplit(".", 2)
    owner = getattr(importlib.import_module(module), class_name)
    real = getattr(owner, method)

    def broken(*args: Any) -> Any:
        if (_SWITCHES / "raise").exists():
            (_SWITCHES / "struck").touch()
            raise ZeroDivisionError("the drill's fault")
        while (_SWITCHES / "hang").exists():
            (_SWITCHES / "struck").touch()
            time.sleep(60)
        return real(*args)

    setattr(owner, method, broken)


time.time = _shifted_time
if "napterm.engine" in sys.orig_argv and (_target := os.environ.get("DRILL_TARGET")):
    _sabotage(_target)
