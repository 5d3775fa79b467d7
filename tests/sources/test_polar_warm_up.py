"""The `polar` driver through an armband's warm-up, on a fake clock and so with bleak left out."""

import asyncio
import struct
from contextlib import asynccontextmanager, suppress
from datetime import datetime
from itertools import groupby
from types import SimpleNamespace

import pytest

from napterm.clock import Clock
from napterm.device_kinds import parse_device
from napterm.model import samples
from napterm.model.samples import Beats, HeartRate, Motion
from napterm.sources import polar
from napterm.sources.link import Link
from napterm.sources.transport import gatt
from tests.fake_peripherals import HEART_RATE, PMD_DATA, Polar

pytestmark = pytest.mark.looptime

ACC, PPI = 2, 3
START_PPI = b"\x02\x03"
STILL = bytes.fromhex("02 0000000000000000 01 0000 0000 E803")


class Armband(Polar):
    """It stands in for bleak's client too."""

    is_connected = True

    def __init__(self):
        super().__init__(verity=True)
        self.services = SimpleNamespace(get_characteristic=str)
        self.handlers, self.blocks, self.told = {}, [], []
        self.link = Link(parse_device("polar:x"), Clock(), asyncio.Lock(), self.blocks.append)
        self.asked_s = 0

    async def start_notify(self, uuid, handler):
        self.handlers[uuid] = handler

    async def read_gatt_char(self, uuid):
        return self.values[uuid]

    async def write_gatt_char(self, uuid, data, response):
        if data == START_PPI:
            self.asked_s = self.link.clock.now()
        self.write(uuid, data)

    def notify(self, uuid, value):
        if uuid != PMD_DATA or value[0] in self.streams:
            self.handlers[uuid](None, value)

    async def send(self, wait_s, uuid, value):
        await asyncio.sleep(wait_s)
        self.notify(uuid, value)
        self.told.append((self.link.status().problem or "fine").split(".")[0].split(",")[0])

    async def live(self, seconds, *, worn=True, warm_up_s=75, first_beat_s=50):
        """Each request for intervals takes the pulse away for `warm_up_s`."""
        for _ in range(seconds):
            since_s = self.link.clock.now() - self.asked_s
            pulse = worn and (PPI not in self.streams or since_s > warm_up_s)
            await self.send(1, HEART_RATE, bytes([0, 60 * pulse]))
            self.notify(PMD_DATA, STILL)
            if worn and since_s > first_beat_s:
                self.notify(PMD_DATA, beat(0, 1000, 10, 6))

    def story(self):
        return [words for words, _ in groupby(self.told)]

    def count(self, kind):
        return sum(samples.size(block) for block in self.blocks if isinstance(block, kind))


def beat(bpm, interval_ms, error_ms, flags):
    return struct.pack("<B9xBHHB", PPI, bpm, interval_ms, error_ms, flags)


@pytest.fixture
def wear(monkeypatch):
    """The driver runs once, so a link that the watchdog ends fails the test."""

    @asynccontextmanager
    async def wear(refusal=None):
        band = Armband()
        band.refusal = refusal

        @asynccontextmanager
        async def connect(link):
            yield gatt.Session(link, band, asyncio.Event())

        async def drive():
            async with band.link.attempt():
                await polar.run(band.link)

        monkeypatch.setattr(gatt, "connect", connect)
        driver = asyncio.create_task(drive())
        await asyncio.sleep(0.5)
        try:
            yield band
        finally:
            driver.cancel()
            with suppress(asyncio.CancelledError):
                await driver

    return wear


@pytest.mark.parametrize("first_beat_s", [50, 80])
async def test_a_slow_warm_up_is_waited_for_and_named(wear, first_beat_s):
    async with wear() as band:
        await band.live(200, first_beat_s=first_beat_s)
        assert band.story() == ["It is warming up", "fine"]
        assert (band.streams, band.written.count(START_PPI)) == ({ACC, PPI}, 1)


async def test_beats_show_that_it_is_worn_while_the_pulse_is_still_missing(wear):
    async with wear() as band:
        await band.live(200, warm_up_s=150)
        assert (band.streams, band.written.count(START_PPI)) == ({ACC, PPI}, 1)


async def test_a_pause_in_all_packets_is_waited_for_too(wear):
    async with wear() as band:
        await band.send(1, HEART_RATE, b"\x00\x3c")
        await asyncio.sleep(70)
        assert "warming up" in band.link.status().problem
        await band.live(60)
        assert (band.told[-1], band.written.count(START_PPI)) == ("fine", 1)


async def test_an_unworn_armband_is_noticed_and_rested_until_it_is_put_on(wear):
    async with wear() as band:
        await band.live(100, worn=False)
        assert (band.story(), band.streams) == (["It is warming up", "It finds no pulse"], set())
        await band.live(200, worn=False)
        assert band.written.count(START_PPI) == 1
        await band.live(120)
        assert (band.told[-1], band.streams) == ("fine", {ACC, PPI})
        band.told.clear()
        await band.live(70, worn=False)
        assert (band.story(), band.streams) == (["It finds no pulse"], set())


async def test_one_that_never_warms_up_is_left_to_give_its_pulse(wear):
    async with wear() as band:
        await band.live(400, warm_up_s=999, first_beat_s=999)
        assert (band.streams, band.written.count(START_PPI)) == ({ACC}, 2)
        assert set(band.told[-150:]) == {"It gives heart rate but found no beat intervals"}


async def test_one_that_refuses_intervals_is_not_warming_up(wear):
    async with wear(refusal=13) as band:
        await band.live(5, worn=False)
        assert band.story() == ["It finds no pulse"]


async def test_a_real_armbands_warm_up(wear, corpus):
    def rows(name):
        for line in (corpus / f"exports/Polar_Sense_{name}.txt").read_text().splitlines()[1:]:
            when, *numbers = line.split(";")
            yield datetime.fromisoformat(when).timestamp(), *map(int, numbers)

    pulses, beats, moves = list(rows("HR")), list(rows("PPI")), list(rows("ACC"))
    packets = [(at_s, HEART_RATE, bytes([0, bpm])) for at_s, bpm in pulses]
    for at_s, interval_ms, error_ms, invalid, _, _, bpm in beats:
        packets.append((at_s, PMD_DATA, beat(bpm, interval_ms, error_ms, 6 | invalid)))
    for start in range(0, len(moves), 52):
        frame = moves[start : start + 52]
        data = b"".join(struct.pack("<3h", *row[2:]) for row in frame)
        packets.append((frame[-1][0], PMD_DATA, struct.pack("<BQB", ACC, frame[-1][1], 1) + data))

    async with wear() as band:
        last_s = pulses[0][0]
        for at_s, uuid, value in sorted(packets):
            await band.send(at_s - last_s, uuid, value)
            last_s = at_s
        assert [command for command in band.written if command[0] == 3] == []  # nothing stopped
    warming = ["fine", "It is warming up"]
    assert band.story() == [*warming, *warming, "fine", "It finds no pulse", "fine"]
    assert band.count(HeartRate) == len(pulses)
    assert band.count(Beats) == sum(not row[3] for row in beats)
    assert band.count(Motion) == len(moves)
