"""The `thinkgear` kind through the real pyserial, on pseudo-terminals."""

import pytest

from napterm.model.samples import Bands
from napterm.protocols.thinkgear_packets import packet
from tests.sources.players import QUARTER_SECOND, SUMMARY, play

OFF_HEAD = bytes.fromhex("AA AA 02 02 C8 35")
DONGLE_IDLE = bytes.fromhex("AA AA 03 D4 01 00 2A")


@pytest.mark.parametrize("baud", [57600, 115200, 9600, 1200])
async def test_finds_the_baud_rate_and_writes_nothing_to_a_bare_chip(cable, bench, baud):
    cable.baud = baud
    play(bench, cable, SUMMARY, every_s=1)
    await bench.until_state("streaming")
    assert cable.tuned_to(baud)
    assert bench.of(Bands)[0].power[0, 0] == 0x000102
    assert cable.received() == b""


async def test_says_when_a_port_speaks_something_else(cable, bench):
    play(bench, cable, b"$GPGGA,123519,4807.038,N\r\n")
    await bench.until_problem("not ThinkGear")
    assert bench.status.state != "streaming"


async def test_poor_contact_names_its_cure(cable, bench):
    play(bench, cable, QUARTER_SECOND + OFF_HEAD)
    await bench.until_problem("electrodes")
    assert (bench.status.state, bench.status.quality) == ("streaming", 0)


async def test_asks_an_idle_dongle_to_find_a_headset(cable, bench):
    cable.baud = 115200
    idle = play(bench, cable, DONGLE_IDLE, every_s=1)
    await bench.until(lambda: b"\xc2" in cable.received())
    assert "Switch the headset on" in bench.status.problem
    idle.cancel()
    cable.send(packet(b"\xd0\x02\x12\x34"))
    play(bench, cable)
    await bench.until_state("streaming")
    assert bench.status.problem is None
