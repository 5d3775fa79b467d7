import asyncio

import pytest

from napterm.alarm import players
from napterm.control import requests
from napterm.engine import actions, checkpoint
from napterm.engine.engine import Engine
from napterm.model.naps import Choices
from tools.skipping import SkippingClock


class Speaker:
    """Stands in for every program that the alarm runs. `faults` maps one to "fails" or "hangs"."""

    def __init__(self):
        self.installed = {"pw-play", "paplay", "aplay", "lamp"}
        self.faults = {}
        self.commands = []
        self.heard = []

    def which(self, program):
        return program if program in self.installed else None

    async def run(self, command, timeout_s, piped=None, cwd=None, env=None):
        self.commands.append(list(command))
        fault = self.faults.get(command[0])
        if fault == "hangs":
            await asyncio.sleep(timeout_s)
            raise TimeoutError
        if not fault and command[0] != "lamp" and not command[-1].endswith("silence.wav"):
            self.heard.append(list(command))
            await asyncio.sleep(1.5)
        return int(fault == "fails")


class StandInGuard:
    def __init__(self):
        self.guarding = False

    def beat(self, checkpoint, rings_in_s):
        self.guarding, self.rings_in_s = True, rings_in_s

    def release(self):
        self.guarding = False


class Rig:
    """A real engine in the test's own process, on a clock that skips."""

    def __init__(self, clock):
        self.clock = clock
        self.guard = StandInGuard()
        self.open()

    def open(self):
        self.engine = Engine(self.clock, self.guard)
        self.engine.open(checkpoint.load())

    async def ask(self, request):
        return await actions.act(self.engine, request)

    async def start(self, devices=(), profile=None, **choices):
        return await self.ask(requests.Start(Choices(**choices), tuple(devices), profile))

    async def skip(self, seconds, step_s=5):
        await self.clock.skip(seconds, step_s)
        self.engine.tick()

    async def restart(self, down_s=0):
        await self.engine.close(come_back=True)
        await self.clock.skip(down_s, down_s)
        self.open()
        while self.engine.session and self.engine.session.catching_up:
            await self.engine.changed.wait()

    async def stored(self, job):
        await self.engine.keeper.settle(30)
        return await self.engine.keeper.call(job)


@pytest.fixture
def speaker(monkeypatch):
    speaker = Speaker()
    monkeypatch.setattr(players, "run", speaker.run)
    monkeypatch.setattr("shutil.which", speaker.which)
    return speaker


@pytest.fixture
async def clock():
    return SkippingClock()


@pytest.fixture
async def rig(clock, speaker):
    rig = Rig(clock)
    yield rig
    await rig.engine.close(come_back=False)
