"""How long the commands and the dashboard take to show something."""

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from tools.bedside import Bedside
from tools.bench.baselines import BARE_APP, BARE_APP_SAYS
from tools.bench.live import SIZE
from tools.bench.rows import Row, medians, timed, times_baseline
from tools.terminal import Terminal

COMMAND = str(Path(sys.executable).with_name("napterm"))
_DASHBOARD_SAYS = "help"


def measure(bedside: Bedside) -> Iterator[Row]:
    def run_s(*command: str) -> float:
        return timed(
            lambda: subprocess.run(command, env=bedside.env, capture_output=True, check=True)
        )

    def cold_frame_s() -> float:
        bedside.run("engine", "stop")
        return first_frame_s(bedside, [COMMAND], _DASHBOARD_SAYS)

    bedside.run("profile", "edit", "--age", "35")
    bare_frame_s = partial(first_frame_s, bedside, BARE_APP, BARE_APP_SAYS)
    cold_s, bare_s = medians(7, cold_frame_s, bare_frame_s)
    yield times_baseline("First frame, no engine running", cold_s, "bare Textual app", bare_s, 2.5)

    bedside.run("start")
    warm_frame_s = partial(first_frame_s, bedside, [COMMAND], _DASHBOARD_SAYS)
    warm_s, bare_s = medians(7, warm_frame_s, bare_frame_s)
    yield times_baseline("First frame, engine running", warm_s, "bare Textual app", bare_s, 1.5)

    nothing_s = partial(run_s, sys.executable, "-c", "pass")
    for word in ("status", "--help"):
        took_s, base_s = medians(21, partial(run_s, COMMAND, word), nothing_s)
        yield times_baseline(f"`napterm {word}`", took_s, "`python -c pass`", base_s, 5)


def first_frame_s(bedside: Bedside, command: Sequence[str], words: str) -> float:
    began = time.perf_counter()
    with closing(Terminal(command, bedside.env, SIZE)) as terminal:
        while words.encode() not in terminal.output:
            if time.perf_counter() > began + 30:
                raise TimeoutError(f"{words!r} is not on the screen:\n{terminal.text}")
            terminal.read_for(0.002)
        return time.perf_counter() - began
