"""Serial ports through the real pyserial, on pseudo-terminals."""

import asyncio
import errno
import termios
import threading

import psutil
from serial import Serial

from napterm.sources.transport import serial_port
from tests.fake_serial import Cable
from tests.sources.conftest import Bench
from tests.sources.players import SUMMARY, play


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
