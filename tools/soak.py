"""Run the engine through a 10-hour nap with every kind of signal, and print its memory each hour.

The clock skips, so it takes a few minutes. The store is real, and a dashboard's updates are built.
"""

import asyncio
import os
import sys
import tempfile
from pathlib import Path

import msgspec
import psutil

from napterm.control import requests
from napterm.engine import handlers
from napterm.engine.engine import Engine
from napterm.model.naps import Choices, Phase
from napterm.model.status import Update
from tools.bedside import Bedside
from tools.skipping import SkippingClock

HOURS = 10
MOST_GROWTH_MB = 3.0  # from the end of the first hour


async def soak() -> list[float]:
    clock = SkippingClock()
    engine = Engine(clock, guardian=None)
    engine.open(None)
    minutes = HOURS * 60 + 10
    choices = Choices(nap_min=minutes, limit_min=minutes, smart_wake=False)
    await handlers.act(engine, requests.Start(choices, ("sim:",)))
    process, megabytes = psutil.Process(), []
    for hour in range(1, HOURS + 1):
        while engine.running and engine.running.elapsed_s < hour * 3600:
            await clock.skip(5)
            msgspec.json.encode(Update(engine.status(), engine.live()), enc_hook=float)
            await engine.store_thread.settle(60)
        status = engine.status()
        assert status.phase in (Phase.WAITING, Phase.SLEEPING)
        assert [device.state for device in status.devices] == ["streaming"]
        megabytes.append(process.memory_info().rss / 1e6)
        counts = f"{process.num_fds()} descriptors, {len(asyncio.all_tasks())} tasks"
        print(f"hour {hour:2}: {megabytes[-1]:.1f} MB, {counts}", flush=True)
    await engine.close(come_back=False)
    return megabytes


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="soak") as folder:
        os.environ.update(Bedside(Path(folder)).env)
        megabytes = asyncio.run(soak())
    growth = max(megabytes) - megabytes[0]
    print(f"It grew by {growth:.1f} MB after the first hour; up to {MOST_GROWTH_MB:g} MB passes.")
    return int(growth > MOST_GROWTH_MB)


if __name__ == "__main__":
    sys.exit(main())
