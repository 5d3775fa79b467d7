import asyncio
import errno

import pytest
from serial.tools.list_ports_common import ListPortInfo

from napterm.clock import Clock
from napterm.device_kinds import parse_device
from napterm.model import samples
from napterm.sources.supervisor import Supervisor
from napterm.sources.transport import input_devices, ports, rfcomm
from tests.fake_bluez import private_bluez
from tests.fake_serial import Cable
from tests.sources.remotes import Inputs

# Real descriptors rule out a fake clock, so these tests run a fast one and wait for conditions.
SPEED = 40


class Bench:
    """A supervisor, and all that it has emitted."""

    def __init__(self, speed=SPEED):
        self.blocks = []
        self.clock = Clock(speed)
        self.supervisor = Supervisor(self.clock, self.blocks.append)
        self._players = []

    def connect(self, text):
        spec = parse_device(text)
        self.supervisor.connect(spec)
        return spec

    @property
    def status(self):
        """That of the device that was connected last."""
        return self.supervisor.statuses()[-1]

    def of(self, kind):
        return [block for block in samples.merged(self.blocks) if isinstance(block, kind)]

    def every(self, seconds, action):
        """Keep doing something in the background, until the task that this returns is cancelled."""

        async def repeat():
            while True:
                action()
                await self.clock.sleep(seconds)

        self._players.append(asyncio.create_task(repeat()))
        return self._players[-1]

    async def until(self, condition):
        try:
            async with asyncio.timeout(20):
                while not condition():
                    await asyncio.sleep(0.002)
        except TimeoutError:
            pytest.fail(f"It never happened. The devices: {self.supervisor.statuses()}")

    async def until_state(self, state):
        await self.until(lambda: self.status.state == state)

    async def until_problem(self, words):
        await self.until(lambda: words in (self.status.problem or ""))

    async def close(self):
        await self.supervisor.close()
        for player in self._players:
            player.cancel()
        await asyncio.gather(*self._players, return_exceptions=True)


@pytest.fixture(autouse=True)
def no_real_rfcomm(monkeypatch):
    def dial(address):
        raise OSError(errno.EHOSTDOWN, "Host is down")

    monkeypatch.setattr(rfcomm, "_dial", dial)


@pytest.fixture(autouse=True)
def inputs(home, monkeypatch):
    """The input devices, in place of the machine's own."""
    inputs = Inputs(home / "input")
    monkeypatch.setattr(input_devices, "FOLDER", inputs.folder)
    monkeypatch.setattr(input_devices, "LISTING", inputs.listing)
    yield inputs
    for device in list(inputs.devices):
        device.leave()


@pytest.fixture
async def bluez(monkeypatch):
    async with private_bluez(monkeypatch) as bluez:
        yield bluez


@pytest.fixture
def cable(home):
    cable = Cable(home / "port").plug()
    yield cable
    cable.unplug()


@pytest.fixture
async def bench():
    """Ask for it after `bluez` and `cable`, so that it is closed before them."""
    bench = Bench()
    yield bench
    await bench.close()


@pytest.fixture
def plug(home, monkeypatch):
    """Add a port to those that the system lists. It is a plain file: a scan must not open it."""
    listed = []
    monkeypatch.setattr(ports, "comports", lambda: listed)
    monkeypatch.setattr(ports, "_STABLE_NAMES", home)
    monkeypatch.setattr(ports, "_PI_HEADER", str(home / "serial0"))

    def plug(name, vendor=None, product=None):
        (home / name).touch()
        listed.append(ListPortInfo(str(home / name)))
        listed[-1].vid, listed[-1].product = vendor, product
        return str(home / name)

    return plug
