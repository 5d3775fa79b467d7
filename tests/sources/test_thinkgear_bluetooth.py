"""ThinkGear over BLE bridges, and over RFCOMM with a socket pair in place of the radio."""

import socket

import numpy as np
import pytest

from napterm.model.samples import Bands, Eeg
from napterm.protocols.thinkgear_packets import raw_packets
from napterm.sources.transport import rfcomm
from tests.fake_peripherals import bridge, mindwave_mobile, short
from tests.sources.players import SUMMARY

NORDIC = [f"6e40000{n}-b5a3-f393-e0a9-e50e24dcca9e" for n in "13"]


@pytest.fixture
def headsets(monkeypatch):
    """The far end of each RFCOMM connection that has been made."""
    ends = []

    def dial(address):
        near, far = socket.socketpair()
        ends.append(far)
        return near

    monkeypatch.setattr(rfcomm, "_dial", dial)
    yield ends
    for end in ends:
        end.close()


@pytest.mark.parametrize("uuids", [(short("ffe0"), short("ffe1")), NORDIC])
async def test_a_bridge_may_split_packets_anywhere(bluez, bench, uuids):
    headset = bluez.add(bridge(*uuids))
    bench.connect(f"thinkgear:{headset.address}")
    bench.every(
        1, lambda: [headset.notify(uuids[1], part) for part in (SUMMARY[:20], SUMMARY[20:])]
    )
    await bench.until_state("streaming")
    assert bench.of(Bands)[0].power[0, 7] == 0x151617


async def test_a_mindwave_mobile_seen_over_ble_is_sent_to_pairing(bluez, bench):
    headset = bluez.add(bridge(characteristic="039afff8-2c94-11e3-9e06-0002a5d5c51b"))
    bench.connect(f"thinkgear:{headset.address}")
    await bench.until_problem("pair it")


async def test_a_paired_headset_is_dialled_anew_after_each_drop(bluez, headsets, bench):
    bench.connect(f"thinkgear:{bluez.add(mindwave_mobile()).address}")
    for made in (1, 2, 3):
        await bench.until(lambda made=made: len(headsets) == made)
        bench.blocks.clear()
        headsets[-1].sendall(raw_packets(np.full(64, made, np.int16)))
        await bench.until(lambda: bench.of(Eeg))
        assert bench.of(Eeg)[0].microvolts[-1] == pytest.approx(made * 0.2197, abs=0.001)
        headsets[-1].close()
        await bench.until_problem("headset has dropped")
    assert (bluez.scans, bench.status.name) == (0, "MindWave Mobile")


async def test_an_address_that_does_not_advertise_is_dialled(bluez, headsets, bench):
    bench.connect("thinkgear:20:68:9D:00:00:05")
    await bench.until(lambda: headsets)
    assert bluez.scans == 1


async def test_names_the_cure_for_a_headset_or_an_adapter_that_is_off(bluez, bench):
    bench.connect(f"thinkgear:{bluez.add(mindwave_mobile()).address}")
    await bench.until_problem("Switch it on")
    bluez.power(False)
    await bench.until_problem("Bluetooth is ")
