"""Bluetooth LE connections through the real bleak, with a strap as the device."""

import asyncio
import gc

import psutil
import pytest

from napterm.model.samples import HeartRate
from napterm.sources.transport import leftovers
from tests.fake_peripherals import HEART_RATE, Strap
from tests.sources.conftest import Bench
from tests.sources.players import PULSE, wear


async def test_two_hundred_reconnections_leak_nothing(bluez):
    bench = Bench(speed=200)
    strap = bluez.add(Strap())
    bench.connect(f"hr:{strap.address}")

    async def cycle(times):
        for _ in range(times):
            await bench.until(lambda: strap.subscribed)
            bench.blocks.clear()
            strap.notify(HEART_RATE, PULSE)
            await bench.until(lambda: bench.blocks or not strap.subscribed)
            bluez.drop(strap)

    async def in_use():
        strap.advertising = False
        await bench.until(lambda: not strap.connected and not bluez.scanners)
        await bench.until_problem("not found")
        await bench.until(lambda: not bluez.scanners)
        strap.advertising = True
        return psutil.Process().num_fds(), len(asyncio.all_tasks())

    gc.disable()  # a descriptor must be closed, not collected
    try:
        await cycle(2)
        descriptors, tasks = await in_use()
        await cycle(200)
        descriptors_after, tasks_after = await in_use()
    finally:
        gc.enable()
        await bench.close()
    assert strap.connections >= 202
    assert descriptors_after <= descriptors
    assert tasks_after <= tasks + 3  # those of a scan that is starting or stopping


@pytest.mark.parametrize("device", ["hr:Polar H10", "polar:/dev/ttyUSB0", "muse:../x"])
async def test_says_at_once_when_an_address_is_none(bench, device):
    bench.connect(device)
    await bench.until_state("unsupported")
    assert "not a Bluetooth address" in bench.status.problem


async def test_survives_bluetoothd_dying(bluez, bench):
    wear(bench, bluez.add(Strap()))
    await bench.until_state("streaming")
    await bluez.die()
    await bench.until_problem("systemctl enable --now bluetooth")
    await bluez.start()
    await bench.until_state("streaming")
    assert bench.status.problem is None


async def test_takes_over_a_strap_that_a_crash_left_connected(bluez, bench):
    strap = bluez.add(Strap())
    bluez.link(strap)
    wear(bench, strap)
    await bench.until_state("streaming")
    assert (strap.connections, bluez.scans) == (1, 0)
    await bench.supervisor.close()
    assert (strap.connected, leftovers.noted()) == (False, [])


async def test_connects_through_interference(bluez, bench):
    strap = bluez.add(Strap())
    strap.aborts = 2
    wear(bench, strap)
    await bench.until(lambda: bench.of(HeartRate) and len(bench.of(HeartRate)[0].bpm) > 3)
    assert strap.connections == 1


async def test_devices_and_scans_take_turns_and_an_absent_one_holds_up_nobody(bluez, bench):
    bluez.delay_s = 0.02
    bench.connect("hr:A0:9E:1A:00:00:09")
    for number in (1, 2):
        wear(bench, bluez.add(Strap(f"A0:9E:1A:00:00:0{number}")))
    found = await bench.supervisor.scan(0.05)
    await bench.until(lambda: len(bench.of(HeartRate)) == 2)
    assert bluez.collisions == 0
    assert len(found.devices) == 2
    assert "phone" in bench.supervisor.statuses()[0].problem


async def test_giving_up_in_mid_scan_leaves_the_radio_free(bluez, bench):
    bluez.delay_s = 0.05
    spec = bench.connect("hr:A0:9E:1A:00:00:09")
    await bench.until(lambda: bluez.scanners)
    await bench.supervisor.disconnect(spec)
    assert not bluez.scanners
    assert bench.supervisor.statuses() == []
