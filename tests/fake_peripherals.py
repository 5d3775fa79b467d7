"""Scripted Bluetooth devices for the stand-in BlueZ, written from the protocols' documents."""

import asyncio


def short(uuid):
    return f"0000{uuid}-0000-1000-8000-00805f9b34fb"


def muse_uuid(part):
    return f"273e{part}-4c4d-454d-96be-f03bac821358"


HEART_RATE, BATTERY = short("2a37"), short("2a19")
PMD, PMD_CONTROL, PMD_DATA = (f"fb005c8{n}-02e7-f387-1cad-8acd2d8df0c8" for n in "012")


class Refusal(Exception):
    """A D-Bus error: its name and its text."""


class Peripheral:
    """`services` maps each service to its characteristics. The first service is advertised."""

    def __init__(self, address, name, services, *, paired=False, rssi=-60):
        self.address, self.name, self.services = address, name, services
        self.paired, self.rssi = paired, rssi
        self.advertising = True
        self.aborts = 0  # connects that will fail as they do under interference
        self.connected = False
        self.connections = 0
        self.subscribed = set()
        self.values = {}
        self.written = []
        self.bluez = self.path = None
        self.paths = {}

    def notify(self, uuid, value):
        if uuid in self.subscribed:
            self.bluez.change(self.paths[uuid], Value=value)

    def write(self, uuid, value):
        self.written.append(value)

    def link_down(self):
        self.connected = False
        self.subscribed.clear()


class Strap(Peripheral):
    def __init__(self, address="A0:9E:1A:00:00:01", name="Chest strap", **options):
        services = {short("180d"): [HEART_RATE], short("180f"): [BATTERY]}
        super().__init__(address, name, services, **options)
        self.values[BATTERY] = bytes([87])


class Polar(Strap):
    """An H10, or with `verity` a Verity Sense. `refusal` is a status, a Refusal, or "hang up"."""

    def __init__(self, *, verity=False):
        super().__init__("A0:9E:1A:00:00:02", "Polar Sense 1A2B" if verity else "Polar H10 1A2B")
        self.services[PMD] = [PMD_CONTROL, PMD_DATA]
        self.values[PMD_CONTROL] = bytes.fromhex("0F6E00" if verity else "0F0500")
        self.offer = bytes.fromhex(
            "00 01 34 00 01 01 10 00 02 01 08 00 04 01 03"
            if verity
            else "00 04 19 00 32 00 64 00 C8 00 01 01 10 00 02 03 02 00 04 00 08 00"
        )
        self.started = bytes.fromhex("05 01 40 DA 7F 39" if verity else "01")
        self.streams = set()
        self.refusal = None

    def write(self, uuid, value):
        super().write(uuid, value)
        command, stream = value[:2]
        if isinstance(self.refusal, Refusal):
            raise self.refusal
        if self.refusal == "hang up":
            asyncio.get_running_loop().call_soon(self.bluez.drop, self)
            return
        status, parts = self.refusal or 0, [b""]
        if not status and command == 1:
            parts = [self.offer[:5], self.offer[5:]]
        elif not status and (command == 2) == (stream in self.streams):
            status = 6
        elif not status:
            self.streams ^= {stream}
            parts = [self.started if value[:2] == b"\x02\x02" else b""]
        for index, part in enumerate(parts, 1):
            self.notify(uuid, bytes([0xF0, command, stream, status, index < len(parts)]) + part)


class Muse(Peripheral):
    def __init__(self):
        parts = ["0001", "0003", "0004", "0005", "0006", "000a", "000b"]
        services = {short("fe8d"): [muse_uuid(part) for part in parts]}
        super().__init__("00:55:DA:00:00:03", "MuseS-7F3A", services)


class Athena(Peripheral):
    """It streams only after two start commands, and answers `s` in pieces if it has a `percent`."""

    def __init__(self, percent=None, parts=("0001", "0013", "0014")):
        services = {short("fe8d"): [muse_uuid(part) for part in parts]}
        super().__init__("00:55:DA:00:00:06", "MuseS-9C21", services)
        self.percent = percent
        self.starts = 0

    def write(self, uuid, value):
        super().write(uuid, value)
        if value == b"\x06dc001\n":
            self.starts += 1
        elif value == b"\x02h\n":
            self.starts = 0
        elif value == b"\x02s\n" and self.percent is not None:
            for piece in ('{"hn":"MuseS","b', f'p":{self.percent},"rc":0}}'):
                self.notify(uuid, (bytes([len(piece)]) + piece.encode()).ljust(20, b"7"))

    def stream(self, notification, part="0013"):
        if self.starts >= 2:
            self.notify(muse_uuid(part), notification)

    def link_down(self):
        super().link_down()
        self.starts = 0


def bridge(service=None, characteristic=None):
    services = {service or short("ffe0"): [characteristic or short("ffe1")]}
    return Peripheral("C4:BE:84:00:00:04", "SICHIRAY", services)


def mindwave_mobile():
    """Classic Bluetooth: BlueZ knows it once it is paired, and it does not advertise."""
    headset = Peripheral("20:68:9D:00:00:05", "MindWave Mobile", {short("1101"): []}, paired=True)
    headset.advertising = False
    return headset
