"""A simulated sleeper behind stand-in hardware, for benchmarks and for trying napterm by hand.

    python -m tests.stand_in_sensors

It prints one line of JSON, with the `bus` for DBUS_SYSTEM_BUS_ADDRESS and the `devices` for
--device: EEG and motion on pseudo-terminals, and a Bluetooth strap. It plays until its input ends.
"""

import asyncio
import json
import os
import select
import sys
import tempfile
from itertools import count

import pytest

from napterm.sources.simulated_sleeper import SimulatedSleeper
from tests.fake_bluez import private_bluez
from tests.fake_peripherals import HEART_RATE, Strap
from tests.fake_serial import Cable

PIECES = 50  # a USB serial adapter hands over what it has every few milliseconds


async def play(folder):
    async with private_bluez(pytest.MonkeyPatch()) as bluez:
        strap = bluez.add(Strap())
        eeg, accel = Cable(f"{folder}/eeg").plug(), Cable(f"{folder}/accel").plug()
        devices = [f"thinkgear:{eeg.path}", f"accel:{accel.path}", f"hr:{strap.address}"]
        bus = os.environ["DBUS_SYSTEM_BUS_ADDRESS"]
        print(json.dumps({"bus": bus, "devices": devices}), flush=True)
        now, sleeper = asyncio.get_running_loop().time, SimulatedSleeper()
        for began in count(now()):
            if select.select([sys.stdin], [], [], 0)[0]:
                return
            second = sleeper.next_second()
            for piece in range(PIECES):
                await asyncio.sleep(began + piece / PIECES - now())
                for cable, data in ((eeg, second.thinkgear), (accel, second.accel)):
                    start, end = (len(data) * n // PIECES for n in (piece, piece + 1))
                    cable.send(data[start:end])
            strap.notify(HEART_RATE, second.heart)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="ports") as folder:
        asyncio.run(play(folder))
