"""Stand-in input devices: FIFOs, and a listing of them in the kernel's layout."""

import itertools
import os
import select
import struct

ENTER, VOLUME_UP = 28, 115
REMOTE = "2A:07:98:10:34:FF"
_ALL_KEYS = "1000000000007 ff9f207ac14057ff febeffdfffefffff fffffffffffffffe"


def record(code, value, kind=1):
    return struct.pack("llHHi", 0, 0, kind, code, value)


class Inputs:
    def __init__(self, folder):
        self.folder = folder
        self.listing = folder / "devices"
        self.devices = []
        self.numbers = itertools.count()

    def add(self, *names, bus="0003", uniq="", keys="10000000", socket="usb-1"):
        self.folder.mkdir(exist_ok=True)
        self.devices.append(Device(self, names, bus, uniq, keys, socket))
        self.publish()
        return self.devices[-1]

    def remote(self):
        names = ("AB Shutter3 Keyboard", "AB Shutter3 Consumer Control")
        return self.add(*names, bus="0005", uniq=REMOTE.lower(), keys=_ALL_KEYS)

    def keyboard(self, name="Desk"):
        return self.add(f"{name} Keyboard", keys=_ALL_KEYS, socket="usb-2")

    def publish(self):
        self.listing.write_text("".join(device.entries for device in self.devices))


class Device:
    def __init__(self, inputs, names, bus, uniq, keys, socket):
        self._inputs = inputs
        self.paths = [inputs.folder / f"event{next(inputs.numbers)}" for _ in names]
        for path in self.paths:
            os.mkfifo(path)
        self._fds = [os.open(path, os.O_RDWR) for path in self.paths]
        self.entries = "".join(
            f'I: Bus={bus} Vendor=248a Product=8266 Version=0001\nN: Name="{name}"\n'
            f"P: Phys={socket}/input{index}\nU: Uniq={uniq}\nH: Handlers=kbd {path.name} \n"
            f"B: PROP=0\nB: EV=100013\nB: KEY={keys}\nB: MSC=10\n\n"
            for index, (name, path) in enumerate(zip(names, self.paths, strict=True))
        )

    def send(self, code, *values, node=0):
        for value in values:
            os.write(self._fds[node], record(code, value) + record(0, 0, kind=0))

    def unread(self):
        return bool(select.select(self._fds, [], [], 0)[0])

    def leave(self):
        self._inputs.devices.remove(self)
        self._inputs.publish()
        for path, fd in zip(self.paths, self._fds, strict=True):
            path.unlink(missing_ok=True)
            os.close(fd)
