"""Stand-in devices that keep sending, for tests of drivers and of transports."""

import numpy as np

from napterm.model.devices import DeviceSpec
from napterm.protocols.thinkgear_packets import packet, raw_packets
from tests.fake_peripherals import HEART_RATE

PULSE = bytes.fromhex("10 3C 00 04")
QUARTER_SECOND = raw_packets(np.arange(128, dtype=np.int16))
SUMMARY = packet(b"\x02\x00\x83\x18" + bytes(range(24)))
SIM = DeviceSpec("sim", "")


def wear(bench, strap, packet=PULSE):
    bench.connect(f"hr:{strap.address}")
    return bench.every(1, lambda: strap.notify(HEART_RATE, packet))


def play(bench, cable, data=QUARTER_SECOND, every_s=0.25, kind="thinkgear"):
    bench.connect(f"{kind}:{cable.path}")
    return bench.every(every_s, lambda: cable.send(data))
