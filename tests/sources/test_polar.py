import pytest

from napterm.model.samples import Beats, Contact, HeartRate, Motion
from napterm.protocols.polar import PolarDecoder
from napterm.sources import polar
from tests.fake_peripherals import HEART_RATE, PMD, PMD_CONTROL, PMD_DATA, Polar, Refusal

ACC, PPI = 2, 3


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(polar, "_RETRY_S", 10)


def wear(bench, sensor, packet=b"\x00\x3c"):
    bench.connect(f"polar:{sensor.address}")
    return bench.every(1, lambda: sensor.notify(HEART_RATE, packet))


async def test_an_h10_streams_motion_until_it_is_closed(bluez, bench):
    h10 = bluez.add(Polar())
    wear(bench, h10, bytes.fromhex("10 3C 00 04"))
    await bench.until(lambda: h10.streams == {ACC})
    assert h10.written[-1] == bytes.fromhex("02 02 00 01 19 00 01 01 10 00 02 01 02 00")
    h10.notify(PMD_DATA, bytes.fromhex("02 EA54A2428B455208 01 45FF E4FF B503 45FF E4FF B803"))
    await bench.until(lambda: bench.of(Motion) and bench.of(Beats))
    assert bench.of(Motion)[0].xyz_g[-1] == pytest.approx([-0.187, -0.028, 0.952])
    await bench.supervisor.close()
    assert (h10.streams, h10.connected) == (set(), False)


async def test_a_verity_gives_scaled_motion_and_valid_beats(bluez, bench):
    verity = bluez.add(Polar(verity=True))
    wear(bench, verity)
    await bench.until(lambda: verity.streams == {ACC, PPI})
    assert bytes.fromhex("02 02 00 01 34 00 01 01 10 00 02 01 08 00 04 01 03") in verity.written
    assert verity.written[-1] == b"\x02\x03"
    verity.notify(HEART_RATE, b"\x04\x3c")
    verity.notify(PMD_DATA, bytes.fromhex("02 0100000000000000 80 0000 0000 0010"))
    verity.notify(PMD_DATA, bytes.fromhex("03 0000000000000000 00 3CE8030A0006 3C20030A0007"))
    await bench.until(lambda: bench.of(Beats))
    assert bench.of(Beats)[0].rr_ms.tolist() == [1000]
    assert bench.of(Motion)[0].xyz_g[0] == pytest.approx([0, 0, 1], abs=0.001)
    assert not bench.of(Contact)
    await bench.supervisor.close()
    assert verity.streams == set()


async def test_an_armbands_early_word_on_contact_does_not_stand_for_the_whole_nap(bluez, bench):
    verity = bluez.add(Polar(verity=True))
    verity.refusal = 13
    wear(bench, verity, b"\x04\x3c")
    await bench.until(lambda: bench.of(HeartRate) and len(bench.of(HeartRate)[0].bpm) > 2)
    assert not bench.of(Contact)


async def test_restarts_a_stream_that_stalls_while_heart_rate_goes_on(bluez, bench, monkeypatch):
    monkeypatch.setattr(polar, "_STALLED_AFTER_S", 20)
    verity = bluez.add(Polar(verity=True))
    wear(bench, verity)
    beat = bytes.fromhex("03 0000000000000000 00 3CE8030A0006")
    bench.every(1, lambda: verity.notify(PMD_DATA, beat))
    await bench.until(lambda: b"\x03\x02" in verity.written and verity.streams == {ACC, PPI})
    assert verity.written.count(b"\x02\x03") == verity.connections


async def test_stops_both_streams_when_its_decoder_fails(bluez, bench, monkeypatch):
    verity = bluez.add(Polar(verity=True))
    wear(bench, verity)
    await bench.until(lambda: verity.streams == {ACC, PPI})
    verity.advertising = False
    monkeypatch.setattr(PolarDecoder, "feed", lambda *_: 1 / 0)
    verity.notify(PMD_DATA, b"\x02")
    await bench.until(lambda: not verity.connected)
    assert verity.streams == set()


async def test_restarts_a_stream_that_a_crash_left_running(bluez, bench):
    h10 = bluez.add(Polar())
    h10.streams = {ACC}
    bluez.link(h10)
    wear(bench, h10)
    await bench.until(lambda: [command[0] for command in h10.written] == [1, 2, 3, 2])
    assert h10.streams == {ACC}


async def test_restarts_a_stream_that_the_sensor_ends(bluez, bench):
    h10 = bluez.add(Polar())
    wear(bench, h10)
    await bench.until(lambda: h10.streams)
    await bench.clock.sleep(2)
    h10.streams.clear()
    h10.notify(PMD_CONTROL, b"\x01\x02")
    await bench.until(lambda: h10.streams)
    assert b"\x03\x02" not in h10.written  # as it would be, had the stream only stalled


async def test_rests_the_accelerometer_while_the_strap_is_off(bluez, bench, monkeypatch):
    monkeypatch.setattr(polar, "_UNWORN_AFTER_S", 10)
    h10 = bluez.add(Polar())
    unworn = wear(bench, h10, b"\x00\x00")
    await bench.until(lambda: h10.streams)
    await bench.until(lambda: not h10.streams)
    unworn.cancel()
    wear(bench, h10)
    await bench.until(lambda: h10.streams)


async def test_stops_its_streams_when_the_watchdog_ends_the_link(bluez, bench):
    h10 = bluez.add(Polar())
    bench.connect(f"polar:{h10.address}")
    await bench.until(lambda: h10.streams)
    h10.advertising = False
    h10.notify(HEART_RATE, b"\x00\x3c")
    await bench.until(lambda: not h10.connected)
    assert h10.streams == set()


@pytest.mark.parametrize(
    ("refusal", "cure"),
    [
        (13, "charger"),
        (Refusal("org.bluez.Error.NotPermitted", "Not paired"), "`pair A0:9E:1A:00:00:02`"),
        ("hang up", "`pair A0:9E:1A:00:00:02`"),
    ],
)
async def test_heart_rate_goes_on_when_streams_are_refused(bluez, bench, refusal, cure):
    h10 = bluez.add(Polar())
    h10.refusal = refusal
    wear(bench, h10)
    await bench.until_problem(cure)
    connections = h10.connections
    bench.blocks.clear()
    await bench.until(lambda: bench.of(HeartRate) and len(bench.of(HeartRate)[0].bpm) > 6)
    assert h10.connections == connections
    assert cure in bench.status.problem


async def test_a_model_without_streams_is_a_plain_strap(bluez, bench):
    h9 = bluez.add(Polar())
    del h9.services[PMD]
    wear(bench, h9)
    await bench.until(lambda: bench.of(HeartRate) and len(bench.of(HeartRate)[0].bpm) > 2)
    assert (bench.status.problem, h9.written) == (None, [])
