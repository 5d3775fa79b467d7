"""The `hr` kind and the Bluetooth plumbing under every kind, through the real bleak."""

import asyncio
import gc
import sys

import numpy as np
import psutil
import pytest

from napterm.model.samples import Beats, Contact, HeartRate
from napterm.protocols.heart_rate import HeartRateDecoder
from napterm.sources.transport import leftovers, problems
from tests.fake_peripherals import BATTERY, HEART_RATE, Strap, bridge, short
from tests.sources.conftest import Bench

PULSE = bytes.fromhex("10 3C 00 04")


def wear(bench, strap, packet=PULSE):
    bench.connect(f"hr:{strap.address}")
    return bench.every(1, lambda: strap.notify(HEART_RATE, packet))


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


async def test_a_name_cannot_command_the_terminal(bluez, bench):
    wear(bench, bluez.add(Strap(name="\x1b[2J" + "x" * 200)))
    await bench.until_state("streaming")
    assert bench.status.name == "?[2J" + "x" * 56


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


async def test_times_never_go_back_over_a_link_that_keeps_dropping(bluez, bench):
    strap = bluez.add(Strap())
    wear(bench, strap, bytes.fromhex("10 3C 00 04 00 04 00 04"))
    for _ in range(5):
        await bench.until_state("streaming")
        bluez.drop(strap)
        await bench.until_state("reconnecting")
        assert bench.status.problem
    beats_s = np.concatenate([block.time_s for block in bench.blocks if isinstance(block, Beats)])
    assert np.all(np.diff(beats_s) > 0)


async def test_a_silent_link_is_made_anew(bluez, bench):
    strap = bluez.add(Strap())
    worn = wear(bench, strap)
    await bench.until_state("streaming")
    worn.cancel()
    await bench.until_state("silent")
    assert "sends nothing" in bench.status.problem
    await bench.until(lambda: strap.connections >= 2)


async def test_waits_out_a_watch_whose_request_to_pair_is_ignored(bluez, bench):
    watch = bluez.add(Strap())
    bench.connect(f"hr:{watch.address}")
    await bench.until(lambda: watch.subscribed)
    since_s = bench.clock.now()
    await bench.until(lambda: watch.connections > 1)
    assert bench.clock.now() - since_s > 25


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


async def test_ends_the_links_that_a_killed_engine_left_and_no_others(bluez):
    ours, theirs = bluez.add(Strap()), bluez.add(Strap("A0:9E:1A:00:00:07"))
    bluez.link(ours)
    bluez.link(theirs)
    await leftovers.note(ours.address)
    await Bench().close()
    assert (ours.connected, theirs.connected, leftovers.noted()) == (False, True, [])


async def test_connects_although_the_link_cannot_be_noted(bluez, bench, home):
    (home / "open-links").touch()
    wear(bench, bluez.add(Strap()))
    await bench.until_state("streaming")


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


async def test_an_exception_in_a_decoder_only_makes_it_reconnect(bluez, bench, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(HeartRateDecoder, "feed", lambda *_: 1 / 0)
        wear(bench, bluez.add(Strap()))
        await bench.until_problem("ZeroDivisionError")
    await bench.until_state("streaming")


async def test_says_when_a_device_has_no_heart_rate(bluez, bench):
    bench.connect(f"hr:{bluez.add(bridge()).address}")
    await bench.until_problem("broadcast")


async def test_names_the_cure_for_each_state_of_the_adapter(bluez, bench, monkeypatch, tmp_path):
    monkeypatch.setattr(problems, "_RFKILL", tmp_path)
    monkeypatch.setattr(problems, "_ADAPTERS", tmp_path / "rfkill0")
    assert await problems.bluetooth_problem() is None
    bluez.power(False)
    wear(bench, bluez.add(Strap()))
    await bench.until_problem("bluetoothctl power on")
    (tmp_path / "rfkill0").mkdir()
    for name, text in (("type", "bluetooth\n"), ("soft", "1\n"), ("hard", "0\n")):
        (tmp_path / "rfkill0" / name).write_text(text)
    assert "rfkill unblock" in await problems.bluetooth_problem()
    (tmp_path / "rfkill0" / "soft").write_text("0\n")
    bluez.power(True)
    await bench.until_state("streaming")
    bluez.remove_adapter()
    await bench.supervisor.scan(0.01)
    assert "no Bluetooth LE adapter" in await problems.bluetooth_problem()
    (tmp_path / "rfkill0" / "hci0").touch()
    assert "systemctl restart bluetooth" in await problems.bluetooth_problem()


async def test_names_the_cure_when_there_is_no_bus(bench):
    bench.connect("hr:A0:9E:1A:00:00:01")
    await bench.until_problem("service is not running")
    assert await problems.bluetooth_problem() == bench.status.problem


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists its adapters")
@pytest.mark.parametrize("error", [TimeoutError(), FileNotFoundError()])
def test_a_service_that_has_no_adapter_to_start_for(error, monkeypatch, tmp_path):
    monkeypatch.setattr(problems, "_ADAPTERS", tmp_path)
    assert "no Bluetooth LE adapter" in problems.explain_bluetooth(error)
    (tmp_path / "hci0").mkdir()
    assert "adapter" not in problems.explain_bluetooth(error)
