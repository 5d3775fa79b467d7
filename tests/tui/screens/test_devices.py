import asyncio
from dataclasses import replace

from napterm.control.requests import Calibrate, Connect, Forget
from napterm.device_kinds import KINDS
from napterm.model.devices import DeviceState, DeviceStatus, FoundDevice, ScanResult
from napterm.tui.screens.setup import calibrate
from tests.tui.driving import PHONE, dashboard
from tests.tui.scripted import IDLE, READY, STRAP

POLAR = f"polar:{STRAP.address}"


async def test_it_scans_connects_with_one_key_and_then_stops_teaching():
    async with dashboard(IDLE, (80, 30)) as user:
        user.engine.found = ScanResult((FoundDevice("polar", STRAP.address, "Polar H10"),))
        await user.press("d")
        await user.sees("Enter connects it")
        assert "First steps" in user.words
        assert KINDS["polar"].accuracy in user.words
        await user.press("enter")
        await user.asked(Connect(POLAR, "Polar H10"))
        user.engine.set(replace(IDLE, devices=(replace(STRAP, state=DeviceState.CONNECTING),)))
        await user.sees("Connecting…")
        assert "First steps" not in user.words


async def test_an_unknown_port_is_opened_only_once_the_user_says_what_it_is():
    async with dashboard() as user:
        port = FoundDevice(None, "/dev/ttyACM0", "[b]Uno\x1b[2J", "serial")
        user.engine.found = ScanResult((port,), ("Bluetooth is off. Switch it on.",))
        await user.press("d")
        await user.sees("[b]Uno?[2J")
        assert "Bluetooth is off. Switch it on." in user.words
        await user.press("enter", "escape", "enter", "down", "enter")
        await user.asked(Connect("accel:/dev/ttyACM0", port.name))


async def test_an_address_can_be_typed_and_a_device_forgotten():
    async with dashboard(READY, PHONE) as user:
        await user.press("d")
        await user.sees("signal 97% battery 82%")
        assert user.engine.scans == 0
        await user.press("a")
        await user.type("sim:1")
        await user.press("f", "n", "f", "y")
        await user.asked(Connect("sim:1"), Forget(POLAR))


async def test_calibration_takes_two_poses_and_can_be_tried_again(monkeypatch):
    monkeypatch.setattr(calibrate, "COUNT_S", 0)
    async with dashboard(READY) as user:
        user.engine.refusal = "It is sending no motion."
        await user.press("d", "p", "enter")
        await user.sees("It is sending no motion.")
        user.engine.refusal, user.engine.message = None, "Posture is calibrated."
        await user.press("enter")
        await user.sees("Posture is calibrated.")
        await user.asked(*(Calibrate(POLAR, pose) for pose in ("back", "back", "upright")))
        assert user.app.bells == 2


async def test_it_asks_for_a_press_offers_that_button_and_explains_dozing():
    async def scan():
        await pressed.wait()
        return ScanResult((FoundDevice("button", "Shutter", "Shutter", "input"),))

    pressed = asyncio.Event()
    async with dashboard(IDLE, PHONE) as user:
        user.engine.scan = scan
        await user.press("d")
        await user.sees("press your button now")
        pressed.set()
        await user.sees("Enter connects it")
        await user.press("enter")
        await user.asked(Connect("button:Shutter", "Shutter"))
        remote = DeviceStatus("button", "Shutter", "Shutter", DeviceState.STREAMING, dozing=True)
        user.engine.set(replace(IDLE, devices=(remote,)))
        await user.sees("A press wakes it, and still counts.")
