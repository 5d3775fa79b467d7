import pytest

from napterm.control import requests
from napterm.engine import handlers
from napterm.engine.engine import Engine
from napterm.engine.recovery import checkpoint
from napterm.model.naps import Choices
from tests.alarm.conftest import clock, speaker

__all__ = ["clock", "speaker"]


class StandInGuardian:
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
        self.guardian = StandInGuardian()
        self.open()

    def open(self):
        self.engine = Engine(self.clock, self.guardian)
        self.engine.open(checkpoint.load())

    async def ask(self, request):
        return await handlers.act(self.engine, request)

    async def start(self, devices=(), profile=None, **choices):
        return await self.ask(requests.Start(Choices(**choices), tuple(devices), profile))

    async def skip(self, seconds, step_s=5):
        await self.clock.skip(seconds, step_s)
        self.engine.tick()

    async def restart(self, down_s=0):
        await self.engine.close(come_back=True)
        await self.clock.skip(down_s, down_s)
        self.open()
        while self.engine.running and self.engine.running.catching_up:
            await self.engine.changed.wait()

    async def stored(self, job):
        await self.engine.store_thread.settle(30)
        return await self.engine.store_thread.call(job)


@pytest.fixture
async def rig(clock, speaker):
    rig = Rig(clock)
    yield rig
    await rig.engine.close(come_back=False)
