"""The `thinkgear` and `accel` kinds through the real pyserial, on pseudo-terminals."""

import asyncio
import errno
import termios
import threading

import numpy as np
import psutil
import pytest
from serial import Serial

from napterm.model.samples import Bands, Eeg, Motion
from napterm.protocols.thinkgear_packets import packet, raw_packets
from napterm.sources.transport import serial_port
from napterm.sources.transport.problems import explain_port
from tests.fake_serial import Cable
from tests.sources.conftest import Bench

QUARTER_SECOND = raw_packets(np.arange(128, dtype=np.int16))
SUMMARY = packet(b"\x02\x00\x83\x18" + bytes(range(24)))
OFF_HEAD = bytes.fromhex("AA AA 02 02 C8 35")
DONGLE_IDLE = bytes.fromhex("AA AA 03 D4 01 00 2A")


def play(bench, cable, data=QUARTER_SECOND, every_s=0.25, kind="thinkgear"):
    bench.connect(f"{kind}:{cable.path}")
    return bench.every(every_s, lambda: cable.send(data))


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


async def test_a_port_that_is_unplugged_and_plugged_back(cable, bench):
    cable.baud = 9600
    play(bench, cable, SUMMARY, every_s=1)
    await bench.until_state("streaming")
    cable.unplug()
    await bench.until_problem("Plug the device in")
    cable.plug()
    await bench.until(lambda: not cable.tuned_to(38400))  # a new pseudo-terminal's rate
    assert cable.tuned_to(9600)
    await bench.until_state("streaming")


async def test_two_hundred_replugs_leak_nothing(cable):
    def in_use():
        return psutil.Process().num_fds(), len(asyncio.all_tasks()), threading.active_count()

    before = in_use()
    bench = Bench(speed=1000)
    bench.connect(f"thinkgear:{cable.path}")
    for _ in range(200):
        await bench.until(lambda: not cable.tuned_to(38400))
        cable.unplug()
        cable.plug()
    await bench.close()
    await bench.until(lambda: all(now <= then for now, then in zip(in_use(), before, strict=True)))


async def test_a_busy_port_is_taken_once_it_is_free(cable, bench):
    with Serial(cable.path, exclusive=True):
        play(bench, cable)
        await bench.until_problem("is busy")
    await bench.until_state("streaming")


async def test_says_when_a_path_is_no_port(home, bench):
    (home / "notes").write_text("hello")
    bench.connect(f"accel:{home / 'notes'}")
    await bench.until_problem("cannot be used as a serial port")


async def test_a_port_that_goes_while_it_is_set_up(cable, bench, monkeypatch):
    def fail(*_):
        raise termios.error(errno.EIO, "Input/output error")

    monkeypatch.setattr(termios, "tcsetattr", fail)
    play(bench, cable)
    await bench.until_problem("Plug it in again")


def test_a_forbidden_port_names_the_group(home):
    assert "usermod -aG dialout" in explain_port(str(home / "port"), OSError(errno.EACCES, "no"))


async def test_a_port_that_hangs_holds_up_nothing(cable, bench, home, monkeypatch):
    stuck = Cable(home / "stuck").plug()
    entered, release, opened = threading.Event(), threading.Event(), []

    class Hanging(Serial):
        def open(self):
            if self.port == stuck.path:
                entered.set()
                release.wait(20)
            super().open()
            opened.append(self)

    monkeypatch.setattr(serial_port, "Serial", Hanging)
    bench.connect(f"accel:{stuck.path}")
    play(bench, cable)
    await bench.until(lambda: entered.is_set() and bench.status.state == "streaming")
    await bench.supervisor.close()
    release.set()
    await bench.until(lambda: opened[-1].port == stuck.path and not opened[-1].is_open)
    stuck.unplug()


async def test_an_arduino_at_its_own_rate_and_unit(cable, bench):
    cable.baud = 38400
    play(bench, cable, b"a/g:\t160\t-320\t16384\t1\t2\t3\r\n" * 5, kind="accel")
    await bench.until_state("streaming")
    assert bench.of(Motion)[0].xyz_g[-1] == pytest.approx([0.01, -0.02, 1], abs=0.001)


@pytest.mark.parametrize(
    ("line", "cure"),
    [(b"Failed to find MPU6050 chip", "wires"), (b"-1,-1,-1", "wires"), (b"40,50,60", "gravity")],
)
async def test_an_arduino_without_a_reading(cable, bench, line, cure):
    play(bench, cable, (line + b"\r\n") * 5, kind="accel")
    await bench.until_problem(cure)
    assert not bench.blocks
