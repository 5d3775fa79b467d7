"""The watchdog, over Bluetooth LE and a serial port."""

from napterm.model.samples import Eeg
from tests.fake_peripherals import Strap
from tests.sources.players import QUARTER_SECOND, SUMMARY, play, wear


async def test_a_silent_link_is_made_anew(bluez, bench):
    strap = bluez.add(Strap())
    worn = wear(bench, strap)
    await bench.until_state("streaming")
    worn.cancel()
    await bench.until_state("silent")
    assert "sends nothing" in bench.status.problem
    await bench.until(lambda: strap.connections >= 2)


async def test_silence_in_mid_packet_with_the_port_open(cable, bench):
    player = play(bench, cable)
    await bench.until_state("streaming")
    player.cancel()
    cable.send(SUMMARY[:20])
    await bench.until_state("silent")
    before_s, bench.blocks[:] = bench.clock.now(), []
    cable.send(QUARTER_SECOND)
    await bench.until(lambda: bench.blocks)
    (eeg,) = bench.of(Eeg)
    assert (len(eeg.microvolts), eeg.start_s > before_s - 1) == (128, True)
    await bench.until_state("reconnecting")
    play(bench, cable)
    await bench.until_state("streaming")
