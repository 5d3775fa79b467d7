"""The `hr` kind, through the real bleak."""

import pytest

from napterm.model.samples import Beats, Contact, HeartRate
from tests.fake_peripherals import BATTERY, HEART_RATE, Strap, bridge, short
from tests.sources.players import PULSE, wear


async def test_gives_pulse_beats_contact_and_battery(bluez, bench):
    strap = bluez.add(Strap())
    bench.connect(f"hr:{strap.address.lower()}")
    await bench.until(lambda: bench.status.battery_percent == 87)
    assert bench.status.state != "streaming"
    for packet in ("", "01 3C", "06 3A", "16 3B 00 04", "16 4B 33 03 40 03 07"):
        strap.notify(HEART_RATE, bytes.fromhex(packet))
        await bench.clock.sleep(2)
    await bench.until(lambda: bench.of(HeartRate) and bench.of(HeartRate)[0].bpm[-1] == 75)
    assert bench.of(HeartRate)[0].bpm.tolist() == [58, 59, 75]
    assert bench.of(Beats)[0].rr_ms == pytest.approx([1000, 799.8, 812.5], abs=0.1)
    assert bench.of(Contact)[0].quality.tolist() == [1, 1, 1]
    assert {block.source for block in bench.blocks} == {f"hr:{strap.address}"}
    assert bench.status.name == "Chest strap"


async def test_needs_no_battery_service(bluez, bench):
    strap = bluez.add(Strap())
    del strap.services[short("180f")]
    wear(bench, strap)
    await bench.until_state("streaming")
    assert bench.status.battery_percent is None


@pytest.mark.parametrize(
    ("packet", "battery", "cure"),
    [(b"\x04\x3c", 87, "wet"), (b"\x00\x00", 87, "wet"), (PULSE, 5, "Charge it")],
)
async def test_warns_while_it_streams(bluez, bench, packet, battery, cure):
    strap = bluez.add(Strap())
    strap.values[BATTERY] = bytes([battery])
    wear(bench, strap, packet)
    await bench.until_problem(cure)
    assert (bench.status.state, bench.status.quality) == ("streaming", float(packet == PULSE))


async def test_waits_out_a_watch_whose_request_to_pair_is_ignored(bluez, bench):
    watch = bluez.add(Strap())
    bench.connect(f"hr:{watch.address}")
    await bench.until(lambda: watch.subscribed)
    since_s = bench.clock.now()
    await bench.until(lambda: watch.connections > 1)
    assert bench.clock.now() - since_s > 25


async def test_says_when_a_device_has_no_heart_rate(bluez, bench):
    bench.connect(f"hr:{bluez.add(bridge()).address}")
    await bench.until_problem("broadcast")
