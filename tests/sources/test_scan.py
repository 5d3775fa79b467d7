import asyncio
import json
import os
from unittest.mock import Mock

import pytest

from napterm.cli import main
from napterm.device_kinds import KINDS
from napterm.sources.transport import keys
from tests.fake_peripherals import Muse, Peripheral, Polar, Strap, bridge, mindwave_mobile, short
from tests.sources.remotes import ENTER, REMOTE, VOLUME_UP

pytestmark = pytest.mark.usefixtures("plug")


async def test_recognises_each_kind_and_leaves_out_the_rest(bluez, bench):
    left_connected = Strap("A0:9E:1A:00:00:07", "Left over")
    speaker = Peripheral("11:22:33:00:00:08", "Speaker", {short("110b"): []})
    twin = Peripheral("20:68:9D:00:00:06", "MindWave Mobile", {short("1800"): []})
    for device in (Strap(rssi=-80), Polar(), Muse(), bridge(), mindwave_mobile()):
        bluez.add(device)
    for device in (left_connected, speaker, twin):
        bluez.add(device)
    bluez.link(left_connected)
    result = await bench.supervisor.scan(0.05)
    assert [(d.kind, d.name, d.transport, d.rssi_dbm) for d in result.devices] == [
        ("hr", "Left over", "ble", None),
        ("muse", "MuseS-7F3A", "ble", -60),
        ("polar", "Polar H10 1A2B", "ble", -60),
        ("thinkgear", "SICHIRAY", "ble", -60),
        ("hr", "Chest strap", "ble", -80),
        ("thinkgear", "MindWave Mobile", "rfcomm", None),
    ]
    assert result.problems == ()


async def test_an_unpaired_mindwave_mobile_is_sent_to_pairing(bluez, bench):
    bluez.add(Peripheral("20:68:9D:00:00:06", "MindWave Mobile", {short("1800"): []}))
    (found,) = (await bench.supervisor.scan(0.05)).devices
    assert "Pair it" in found.problem


def test_lists_ports_by_their_stable_names_when_bluetooth_is_missing(plug, home, capsys):
    (home / "by-id").mkdir()
    os.symlink(plug("ttyACM0", 0x2341, "Uno"), home / "by-id" / "usb-Arduino")
    unknown = plug("ttyUSB0", 0x1A86, "USB2.0-Serial")
    plug("ttyS0")
    assert main(["scan", "--json"]) == 0
    out, err = capsys.readouterr()
    result = json.loads(out)
    assert [(d["device"], d["kind"], d["address"]) for d in result["devices"]] == [
        (f"accel:{home}/by-id/usb-Arduino", "accel", f"{home}/by-id/usb-Arduino"),
        (None, None, unknown),
    ]
    assert "systemctl" in result["problems"][0]
    assert result["problems"][0] in err


async def test_prints_what_to_type_and_what_it_buys(bluez, plug, capsys):
    bluez.add(Strap(name="Strap\x1b]0;x\x07"))
    unknown = plug("ttyUSB0", 0x1A86)
    assert await asyncio.to_thread(main, ["scan", "--seconds", "0.05"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("hr:A0:9E:1A:00:00:01  Strap?]0;x? (-60 dBm)\n")
    assert f"KIND:{unknown}" in out
    assert "write thinkgear (an EEG headset) or accel (an Arduino)." in out
    assert KINDS["hr"].accuracy in " ".join(out.split())
    assert out.endswith("napterm start --device hr:A0:9E:1A:00:00:01\n")


def test_a_headset_is_known_by_the_name_of_a_port_that_is_not_usb(plug, capsys):
    path = plug("cu.MindWaveMobile-SerialPo")
    assert main(["scan"]) == 0
    assert capsys.readouterr().out.startswith(f"thinkgear:{path} ")


def test_says_what_to_do_when_nothing_is_found(capsys):
    assert main(["scan"]) == 0
    assert "No sensor was found" in capsys.readouterr().out


@pytest.mark.parametrize("seconds", ["0", "nan", "61"])
def test_refuses_a_senseless_duration(seconds, capsys):
    assert main(["scan", "--seconds", seconds]) == 2
    assert "--seconds" in capsys.readouterr().err


async def test_offers_what_was_pressed_and_grabs_nothing(inputs, bench, monkeypatch):
    monkeypatch.setattr(keys, "_is_taken", grab := Mock())
    inputs.keyboard("Launched the scan").send(ENTER, 2, 2, 0)
    inputs.keyboard("Pedal").send(ENTER, 1, 0)
    typed_on = inputs.keyboard("Typed on")
    for code in range(16, 22):
        typed_on.send(code, 1, 0)
    inputs.add("Sound card")
    scanning = asyncio.create_task(bench.supervisor.scan(0.3))
    await bench.until(lambda: not typed_on.unread())
    inputs.remote().send(VOLUME_UP, 1, 0, node=1)  # woken during the scan
    remote, pedal = (await scanning).devices
    assert (remote.address, remote.name, remote.problem) == (REMOTE, "AB Shutter3", None)
    assert (pedal.kind, pedal.address) == ("button", "Pedal")
    assert "may be your keyboard" in pedal.problem
    grab.assert_not_called()


def test_asks_for_a_press_and_prints_what_to_type(inputs, capsys):
    inputs.add("Foot switch").send(ENTER, 1, 0)
    assert main(["scan", "--seconds", "0.05"]) == 0
    out, err = capsys.readouterr()
    assert "press your button now" in err
    assert out.endswith("napterm start --device 'button:Foot switch'\n")


async def test_buttons_of_one_name_are_told_apart_by_their_sockets(inputs, bench):
    inputs.add("Pedal", socket="usb-1")
    second = inputs.add("Pedal", socket="usb-2")
    (inputs.folder / "by-path").mkdir()
    (link := inputs.folder / "by-path" / "usb-2-event-kbd").symlink_to(second.paths[0])
    second.send(ENTER, 1, 0)
    assert [d.address for d in (await bench.supervisor.scan(0.05)).devices] == [str(link)]


async def test_says_how_to_get_at_buttons(inputs, bench, monkeypatch):
    inputs.remote()
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", Mock(side_effect=PermissionError))
        result = await bench.supervisor.scan(0.05)
    assert "usermod -aG input" in result.problems[-1]
