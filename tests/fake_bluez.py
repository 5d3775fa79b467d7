"""A stand-in for BlueZ on a private D-Bus, so that the real bleak runs without a radio.

    async with private_bluez(monkeypatch) as bluez:
        strap = bluez.add(Strap())
        ...
        strap.notify(HEART_RATE, b"\\x00\\x3c")

Child processes inherit the bus through DBUS_SYSTEM_BUS_ADDRESS.
"""

import asyncio
import shutil
import tempfile
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import pytest
from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from tests.fake_peripherals import Refusal

ADAPTER_PATH = "/org/bluez/hci0"
ADAPTER, DEVICE = "org.bluez.Adapter1", "org.bluez.Device1"
SERVICE, CHARACTERISTIC = "org.bluez.GattService1", "org.bluez.GattCharacteristic1"
MANAGER = "org.freedesktop.DBus.ObjectManager"

_CONFIG = """<busconfig>
  <listen>unix:path={folder}/bus</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>"""
_PATH_PROPERTIES = ("Adapter", "Device", "Service")
_SIGNATURES = {bool: "b", int: "n", str: "s", bytes: "ay", list: "as"}


@asynccontextmanager
async def private_bluez(monkeypatch):
    if not shutil.which("dbus-daemon"):
        pytest.skip("needs dbus-daemon (the Debian package of that name) for a stand-in BlueZ")
    with tempfile.TemporaryDirectory(prefix="bus") as folder:
        config = Path(folder, "bus.conf")
        config.write_text(_CONFIG.format(folder=folder))
        daemon = await asyncio.create_subprocess_exec(
            *("dbus-daemon", f"--config-file={config}", "--nofork", "--print-address"),
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.DEVNULL,
        )
        try:
            address = (await daemon.stdout.readline()).decode().strip()
            monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
            bluez = FakeBluez(address)
            await bluez.start()
            try:
                yield bluez
            finally:
                await bluez.die()
        finally:
            daemon.terminate()
            await daemon.wait()
            await asyncio.sleep(0.01)  # bleak's own connection notices, and closes


def _variants(properties):
    return {
        name: Variant("o" if name in _PATH_PROPERTIES else _SIGNATURES[type(value)], value)
        for name, value in properties.items()
    }


class FakeBluez:
    """`collisions` counts scans and connects that began while another was under way."""

    def __init__(self, address):
        self.peripherals = []
        self.collisions = 0
        self.scans = 0
        self.scanners = set()
        self.delay_s = 0.0  # how long a connect, or the start of a scan, takes
        self._address = address
        self._bus = None
        self._objects = {}
        self._tasks = set()
        self._connecting = 0

    def add(self, peripheral):
        peripheral.bluez = self
        peripheral.path = f"{ADAPTER_PATH}/dev_{peripheral.address.replace(':', '_')}"
        self.peripherals.append(peripheral)
        if peripheral.paired:
            self._publish(peripheral)
        return peripheral

    async def start(self):
        self._bus = await MessageBus(bus_address=self._address).connect()
        self._bus.add_message_handler(self._handle)
        await self._bus.request_name("org.bluez")
        adapter = {"Address": "00:00:00:00:00:01", "Powered": True, "Roles": ["central"]}
        self._add_object(ADAPTER_PATH, ADAPTER, adapter)
        self._spawn(self._advertise())

    async def die(self):
        """End as a killed bluetoothd does, without a word."""
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        bus, self._bus = self._bus, None
        if bus:
            bus.disconnect()
            with suppress(Exception):
                await bus.wait_for_disconnect()
        self._objects.clear()
        self.scanners.clear()
        for peripheral in self.peripherals:
            peripheral.link_down()

    def power(self, on):
        self.change(ADAPTER_PATH, Powered=on)

    def remove_adapter(self):
        self._remove_object(ADAPTER_PATH)

    def link(self, peripheral):
        """Connect it, whether a client asked for that or an earlier one left it so."""
        self._publish(peripheral)
        peripheral.connected = True
        peripheral.connections += 1
        self.change(peripheral.path, Connected=True)
        handle = 0x10
        for service_uuid, uuids in peripheral.services.items():
            service = f"{peripheral.path}/service{handle:04x}"
            properties = {"UUID": service_uuid, "Device": peripheral.path, "Primary": True}
            self._add_object(service, SERVICE, properties)
            for uuid in uuids:
                handle += 1
                path = peripheral.paths[uuid] = f"{service}/char{handle:04x}"
                flags = ["read", "write", "write-without-response", "notify"]
                properties = {"UUID": uuid, "Service": service, "Flags": flags, "Value": b""}
                self._add_object(path, CHARACTERISTIC, properties)
            handle += 1
        self.change(peripheral.path, ServicesResolved=True, UUIDs=list(peripheral.services))

    def drop(self, peripheral):
        if peripheral.connected:
            peripheral.link_down()
            self.change(peripheral.path, ServicesResolved=False, Connected=False)
            for path in sorted(self._objects, reverse=True):
                if path.startswith(f"{peripheral.path}/"):
                    self._remove_object(path)

    def change(self, path, **changed):
        interface, properties = self._objects[path]
        properties.update(changed)
        body = [interface, _variants(changed), []]
        self._signal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged", "sa{sv}as", body)

    def _publish(self, peripheral):
        if peripheral.path not in self._objects:
            properties = {
                "Address": peripheral.address,
                "Name": peripheral.name,
                "Alias": peripheral.name,
                "Adapter": ADAPTER_PATH,
                "UUIDs": list(peripheral.services)[:1],
                "Connected": False,
                "Paired": peripheral.paired,
                "ServicesResolved": False,
            }
            self._add_object(peripheral.path, DEVICE, properties)

    async def _advertise(self):
        while True:
            await asyncio.sleep(0.02)
            self._advertise_once()

    def _advertise_once(self):
        for peripheral in self.peripherals:
            if self.scanners and peripheral.advertising and not peripheral.connected:
                self._publish(peripheral)
                self.change(peripheral.path, RSSI=peripheral.rssi)

    def _add_object(self, path, interface, properties):
        self._objects[path] = (interface, properties)
        body = [path, {interface: _variants(properties)}]
        self._signal("/", MANAGER, "InterfacesAdded", "oa{sa{sv}}", body)

    def _remove_object(self, path):
        interface, _ = self._objects.pop(path)
        self._signal("/", MANAGER, "InterfacesRemoved", "oas", [path, [interface]])

    def _signal(self, path, interface, member, signature, body):
        self._bus.send(Message.new_signal(path, interface, member, signature, body))

    def _spawn(self, coroutine):
        task = asyncio.create_task(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _handle(self, message):
        if message.message_type is not MessageType.METHOD_CALL:
            return False
        self._spawn(self._answer(message))
        return True

    async def _answer(self, message):
        try:
            reply = Message.new_method_return(message, *(await self._call(message) or ()))
        except Refusal as refusal:
            reply = Message.new_error(message, *refusal.args)
        self._bus.send(reply)

    async def _call(self, message):
        if message.member == "GetManagedObjects":
            objects = {path: {kind: _variants(p)} for path, (kind, p) in self._objects.items()}
            return "a{oa{sa{sv}}}", [objects]
        if message.path not in self._objects:
            raise Refusal("org.freedesktop.DBus.Error.UnknownObject", "no such object")
        interface, properties = self._objects[message.path]
        if interface == ADAPTER:
            return await self._call_adapter(message)
        peripheral = next(p for p in self.peripherals if message.path.startswith(p.path))
        match message.member:
            case "Connect":
                await self._connect(peripheral)
            case "Disconnect":
                self.drop(peripheral)
            case "StartNotify":
                peripheral.subscribed.add(properties["UUID"])
            case "WriteValue":
                peripheral.write(properties["UUID"], bytes(message.body[0]))
            case "ReadValue":
                value = peripheral.values[properties["UUID"]]
                self.change(message.path, Value=value)  # BlueZ signals what is read, too
                return "ay", [value]
        return None

    async def _call_adapter(self, message):
        if message.member == "StartDiscovery":
            self.scans += 1
            self.collisions += bool(self.scanners or self._connecting)
            if message.sender in self.scanners:
                raise Refusal("org.bluez.Error.InProgress", "Operation already in progress")
            self.scanners.add(message.sender)
            await asyncio.sleep(self.delay_s)
            self._advertise_once()
        elif message.member == "StopDiscovery":
            self.scanners.discard(message.sender)

    async def _connect(self, peripheral):
        self.collisions += bool(self.scanners or self._connecting)
        self._connecting += 1
        try:
            await asyncio.sleep(self.delay_s)
        finally:
            self._connecting -= 1
        if peripheral.aborts:
            peripheral.aborts -= 1
            self.change(peripheral.path, Connected=True)
            self.change(peripheral.path, Connected=False)
            raise Refusal("org.bluez.Error.Failed", "le-connection-abort-by-local")
        self.link(peripheral)
