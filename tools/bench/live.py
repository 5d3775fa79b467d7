"""CPU, memory and terminal traffic of the engine and the dashboard, at rest and in a nap."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

import psutil

from tools.bedside import NAPTERM, Bedside, wait_for
from tools.bench.baselines import BARE_APP, BARE_APP_SAYS, BARE_LOOP
from tools.bench.rows import Row
from tools.terminal import Terminal

SIZE = (100, 30)
_SPAN_S = 40.0  # a dashboard that is left alone for longer dims by itself
_WARM_UP_S = 120.0


@dataclass(frozen=True)
class Load:
    percent: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.percent:.2f}%, {self.megabytes:.0f} MB"


class Meter:
    """The load of some processes together, from now until `read`."""

    def __init__(self, *pids: int) -> None:
        self._pids = pids
        self._began, self._busy_s = time.monotonic(), self._cpu_s()

    def read(self) -> Load:
        share = (self._cpu_s() - self._busy_s) / (time.monotonic() - self._began)
        resident = sum(psutil.Process(pid).memory_info().rss for pid in self._pids)
        return Load(100 * share, resident / 1e6)

    def _cpu_s(self) -> float:
        # Each process's CPU clock, which is finer than the ticks in /proc.
        return sum(time.clock_gettime(~pid << 3 | 2) for pid in self._pids)


def measure(bedside: Bedside) -> Iterator[Row]:
    with ExitStack() as stack:
        sensors = _start(stack, (sys.executable, "-m", "tests.stand_in_sensors"), bedside)
        assert sensors.stdout
        stand_ins = json.loads(sensors.stdout.readline())
        bedside.env["DBUS_SYSTEM_BUS_ADDRESS"] = stand_ins["bus"]
        loop = _start(stack, BARE_LOOP, bedside)
        engine = _start(stack, (*NAPTERM, "engine", "run"), bedside)
        wait_for(lambda: bedside.status()["engine_pid"])
        time.sleep(3)

        meters = [Meter(engine.pid), Meter(loop.pid)]
        time.sleep(_SPAN_S)
        idle, at_rest = (meter.read() for meter in meters)
        bare_loop = f"asyncio and numpy at rest: {at_rest}"
        yield Row("Idle engine", str(idle), bare_loop, "0.1%", idle.percent <= 0.1)

        _begin_nap(bedside, stand_ins["devices"])
        pids = [engine.pid, *(child.pid for child in psutil.Process(engine.pid).children())]
        meter = Meter(*pids)
        time.sleep(_SPAN_S)
        yield _engine_row("Engine and guardian in a nap", meter.read(), bare_loop)

        bare = stack.enter_context(closing(Terminal(BARE_APP, bedside.env, SIZE)))
        bare.wait_for(BARE_APP_SAYS)
        dashboard = stack.enter_context(closing(Terminal(NAPTERM, bedside.env, SIZE)))
        dashboard.wait_for("bpm")
        meter = Meter(*pids)
        yield _dashboard_row("Dashboard, three sensors", dashboard, bare, b"x", 4)
        yield _engine_row("Engine and guardian, feeding it", meter.read(), bare_loop)
        yield _dashboard_row("Night view", dashboard, bare, b"n", 0.5)

        bedside.run("stop")
        _begin_nap(bedside, [device for device in stand_ins["devices"] if device.count(":") > 1])
        yield _dashboard_row("Dashboard, a strap alone", dashboard, bare, b"x", 1)
        bedside.run("engine", "stop")


def _begin_nap(bedside: Bedside, devices: Sequence[str]) -> None:
    bedside.run("start", *(f"--device={device}" for device in devices))
    wait_for(lambda: {d["state"] for d in bedside.status()["devices"]} == {"streaming"}, 90)
    time.sleep(_WARM_UP_S - _SPAN_S)


def _dashboard_row(work: str, shown: Terminal, bare: Terminal, key: bytes, most_kb_s: float) -> Row:
    shown.read_for(2)
    shown.type(key)
    shown.read_for(2)
    meters, written = [Meter(shown.process.pid), Meter(bare.process.pid)], len(shown.output)
    shown.read_for(_SPAN_S)
    load, bare_load = (meter.read() for meter in meters)
    kb_s = (len(shown.output) - written) / _SPAN_S / 1000
    return Row(
        work,
        f"{load}, {kb_s:.2f} kB/s",
        f"bare Textual app at rest: {bare_load}",
        f"1.5%, 45 MB, {most_kb_s:g} kB/s",
        load.percent <= 1.5 and load.megabytes <= 45 and kb_s <= most_kb_s,
    )


def _engine_row(work: str, load: Load, baseline: str) -> Row:
    return Row(work, str(load), baseline, "1%, 70 MB", load.percent <= 1 and load.megabytes <= 70)


def _start(stack: ExitStack, command: Sequence[str], bedside: Bedside) -> "subprocess.Popen[bytes]":
    process = subprocess.Popen(
        command,
        env=bedside.env | {"OPENBLAS_NUM_THREADS": "1"},
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    stack.enter_context(process)
    stack.callback(process.terminate)
    return process
