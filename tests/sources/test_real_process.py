"""The real `napterm` command and its engine, with devices on pseudo-terminals and a private bus."""

import asyncio
import json
import os
import signal
import time
from contextlib import aclosing, asynccontextmanager

import numpy as np
import pytest
from serial import Serial

from napterm.control.async_client import Client
from napterm.control.requests import Connect
from napterm.model.samples import Beats, Eeg
from napterm.protocols.thinkgear import MICROVOLTS_PER_COUNT, read_capture
from napterm.protocols.thinkgear_packets import packet, raw_packets
from napterm.store.store import Store
from tests.fake_peripherals import HEART_RATE, Athena, Polar, Strap
from tests.fake_serial import Cable

BYTES_PER_S = 512 * 8 + 36
OFF_HEAD = packet(b"\x02\xc8")
STOP_ACC = b"\x03\x02"
# The captures last five minutes and a port cannot be hurried, so by default only their start plays.
WHOLE = bool(os.environ.get("NAPTERM_WHOLE_CAPTURES"))


@pytest.fixture
def napterm(bluez, bedside, monkeypatch):
    """Runs the command beside the loop, which must go on serving the stand-in devices."""
    bedside.env["DBUS_SYSTEM_BUS_ADDRESS"] = os.environ["DBUS_SYSTEM_BUS_ADDRESS"]
    for name in ("PATH", "XDG_CONFIG_HOME"):  # an engine that `Client` starts is the bedside's too
        monkeypatch.setenv(name, bedside.env[name])

    async def napterm(*words):
        return await asyncio.to_thread(bedside.run, *words)

    return napterm


@pytest.fixture
def cables(home):
    cables = [Cable(home / f"port{number}").plug() for number in range(2)]
    yield cables
    for cable in cables:
        cable.unplug()


@pytest.fixture(params=["mindwave", "made up"])
def captures(request):
    if request.param == "mindwave":
        folder = request.getfixturevalue("corpus") / "captures"
        return [(folder / f"mindwave-awake-{number}.bin").read_bytes() for number in (1, 2)]
    if os.environ.get("NAPTERM_CORPUS"):
        pytest.skip("the real captures take its place")
    seconds = np.random.default_rng(0).integers(-300, 300, (2, 60, 512), np.int16)
    summary = packet(b"\x02\x00\x83\x18" + bytes(range(24)) + b"\x04\x32\x05\x32")
    return [b"".join(raw_packets(second) + summary for second in one) for one in seconds]


@asynccontextmanager
async def meanwhile(action):
    async def repeat():
        while True:
            action()
            await asyncio.sleep(0.1)

    task = asyncio.create_task(repeat())
    try:
        yield
    finally:
        task.cancel()


async def until(condition):
    async with asyncio.timeout(40):
        while not condition():
            await asyncio.sleep(0.01)


async def first(updates, condition, timeout_s=40):
    async with asyncio.timeout(timeout_s):
        while not condition((await anext(updates)).status):
            pass


def counts(eeg):
    return (eeg.microvolts / MICROVOLTS_PER_COUNT).round().astype(np.int16).tobytes()


@pytest.mark.timeout(420 if WHOLE else 120)
async def test_naps_through_two_headsets_and_a_strap(bluez, napterm, bedside, cables, captures):
    strap = bluez.add(Strap())
    devices = [*(f"thinkgear:{cable.path}" for cable in cables), f"hr:{strap.address}"]
    nap_s = max(map(len, captures)) / BYTES_PER_S + 5 if WHOLE else 3
    began_at, sent, beats = None, 0, 0

    def play():
        nonlocal sent, beats
        if began_at is None:
            strap.notify(HEART_RATE, b"\x00\x3c")
            for cable in cables:
                cable.send(OFF_HEAD)
            return
        elapsed_s = time.monotonic() - began_at
        due = round(elapsed_s * BYTES_PER_S)
        for cable, capture in zip(cables, captures, strict=True):
            cable.send(capture[sent:due])
        sent = due
        if beats <= elapsed_s:
            beats += 1
            strap.notify(HEART_RATE, bytes.fromhex("16 3C 00 04"))

    # Connected first, as from the dashboard, so that a slow start does not eat the short nap.
    async with meanwhile(play), aclosing(Client().watch(live=False)) as updates:
        await anext(updates)
        for device in devices:
            await Client().request(Connect(device))
        await first(updates, lambda now: [d.state for d in now.devices] == ["streaming"] * 3)
        began_at = None if WHOLE else time.monotonic()
        await napterm("start", "--limit", str(nap_s / 60), *(f"--device={d}" for d in devices))
        began_at = began_at or time.monotonic()
        await first(updates, lambda now: now.phase == "ringing", nap_s + 40)
    await until(bedside.sounds)
    await napterm("stop")
    (nap,) = await asyncio.to_thread(bedside.history)
    await napterm("engine", "stop")

    assert nap["alarm_reason"] == "limit"
    with Store.open() as store:
        blocks = store.samples(nap["uid"])
    for device, capture in zip(devices, captures, strict=False):
        played = counts(read_capture([capture], "").blocks[0])
        runs = [counts(b) for b in blocks if isinstance(b, Eeg) and b.source == device]
        assert runs
        assert all(run in played for run in runs)
        assert not WHOLE or runs == [played]
    (stored,) = (block for block in blocks if isinstance(block, Beats))
    assert (set(stored.rr_ms), stored.source) == ({1000}, devices[-1])
    assert not strap.connected


async def test_a_polar_is_let_go_however_the_nap_or_the_engine_ends(bluez, napterm):
    h10 = bluez.add(Polar())

    async def engine_pid():
        await until(lambda: h10.streams and h10.connected)
        return json.loads((await napterm("status", "--json")).stdout)["engine_pid"]

    async with meanwhile(lambda: h10.notify(HEART_RATE, b"\x00\x3c")):
        await napterm("start", "--device", f"polar:{h10.address}")
        # The guardian brings the engine back after each, and the nap goes on.
        for number in (signal.SIGTERM, signal.SIGKILL):
            pid, connections = await engine_pid(), h10.connections
            h10.written.clear()
            os.kill(pid, number)
            await until(lambda before=connections: h10.connections > before)
            assert number == signal.SIGKILL or h10.written[0] == STOP_ACC
            await until(lambda: h10.written and h10.written[-1][0] == 2 and h10.streams)
        await napterm("stop")
        await until(lambda: not h10.connected)
        assert h10.streams == set()
        await napterm("start", "--device", f"polar:{h10.address}")
        await engine_pid()
        await napterm("engine", "stop")
        await until(lambda: not h10.connected)
        assert h10.streams == set()


async def test_status_and_scan_name_each_cure(bluez, napterm, cables, home):
    athena = bluez.add(Athena(parts=["0013"]))
    dry, busy = cables
    cures = {
        f"thinkgear:{dry.path}": "dampen the skin",
        f"accel:{busy.path}": "Close the program that has it open",
        f"accel:{home}/absent": "Plug the device in",
        f"muse:{athena.address}": "as a Muse does",
        "hr:nonsense": "not a Bluetooth address",
    }
    with Serial(busy.path, exclusive=True):
        async with meanwhile(lambda: dry.send(OFF_HEAD)), asyncio.timeout(40):
            await napterm("start", *(f"--device={device}" for device in cures))
            said = ""
            while not all(cure in said for cure in cures.values()):
                said = " ".join((await napterm("status")).stdout.split())
    assert f"muse:{athena.address}  MuseS" in (await napterm("scan", "--seconds", "0.1")).stdout
    bluez.power(False)
    assert "Bluetooth is " in (await napterm("scan")).stderr
    await napterm("engine", "stop")
