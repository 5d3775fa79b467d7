"""Why Bluetooth or a serial port cannot be used, each with its cure."""

import asyncio
import errno
import sys
from pathlib import Path

from napterm.sources.transport.ports import find_ports, no_access

_RFKILL = Path("/sys/class/rfkill")
_ADAPTERS = Path("/sys/class/bluetooth")

_NO_SERVICE = (
    "The Bluetooth service is not running. Start it with `sudo systemctl enable --now bluetooth` "
    "(its package is bluez)."
)
_NEITHER = (
    "There is no Bluetooth LE adapter, and the Bluetooth service is not running. Plug in a USB "
    "adapter (on a Raspberry Pi, remove dtoverlay=disable-bt from /boot/firmware/config.txt), "
    "then run `sudo systemctl enable --now bluetooth`."
)
_NO_ADAPTER = (
    "There is no Bluetooth LE adapter. Plug in a USB one, or on a Raspberry Pi remove "
    "dtoverlay=disable-bt from /boot/firmware/config.txt and reboot."
)
_BLOCKED = "Bluetooth is blocked. Unblock it with `sudo rfkill unblock bluetooth`."
_OFF = "Bluetooth is off. Switch it on with `bluetoothctl power on`."
_DENIED = (
    "You may not use Bluetooth. Run `sudo usermod -aG bluetooth $USER` and reboot, or on macOS "
    "allow it for your terminal in System Settings."
)
_STUCK = "Bluetooth does not respond. Restart it with `sudo systemctl restart bluetooth`."


async def bluetooth_problem() -> str | None:
    from bleak import BleakAdapter

    try:
        async with asyncio.timeout(10):
            await BleakAdapter.get()
    except Exception as error:
        return explain_bluetooth(error)
    return None


def serial_problem() -> str | None:
    """The first port that is present and that the user may not open. No port is opened."""
    return next((port.problem for port in find_ports() if port.external and port.problem), None)


def pairing_steps(address: str = "ADDRESS", pin: str = "") -> str:
    """Given a command as an argument, bluetoothctl registers no agent to answer a PIN request."""
    answer = f"the PIN {pin} if asked" if pin else "any answer it asks for"
    return (
        f"Run `bluetoothctl` alone, and in it type `scan on`, `pair {address}` once that is "
        f"listed, {answer}, `trust {address}` and `quit`."
    )


def explain_bluetooth(error: Exception) -> str:
    """For an error that concerns the adapter or BlueZ, and not one device."""
    # With no adapter systemd does not start the service, and a call to it waits for 25 s.
    if isinstance(error, TimeoutError) and _no_hardware():
        return _NEITHER
    return adapter_fault(error) or f"{_STUCK} It said: {str(error) or type(error).__name__}"


def adapter_fault(error: Exception) -> str | None:
    """None unless `error` shows that no Bluetooth device at all can be reached."""
    from bleak.exc import BleakBluetoothNotAvailableError
    from bleak.exc import BleakBluetoothNotAvailableReason as Reason

    if isinstance(error, BleakBluetoothNotAvailableError):
        if error.reason is Reason.NO_BLUETOOTH and _kernel_has_adapter() and not _blocked():
            return _STUCK  # a service that is stopped withdraws its adapters first
        if error.reason in (Reason.NO_BLUETOOTH, Reason.NO_BLE_CENTRAL_ROLE):
            return _BLOCKED if _blocked() else _NO_ADAPTER
        if error.reason is Reason.POWERED_OFF:
            return _BLOCKED if _blocked() else _OFF
        return _STUCK if error.reason is Reason.UNKNOWN else _DENIED
    name = getattr(error, "dbus_error", "")
    if isinstance(error, PermissionError) or name.endswith(".AccessDenied"):
        return _DENIED
    if name.endswith(".NotReady"):
        return _BLOCKED if _blocked() else _OFF
    # The last two are what systemd answers when it cannot start the service on demand.
    absent = (".ServiceUnknown", ".NameHasNoOwner", ".NoReply", ".NoSuchUnit", ".TimedOut")
    if isinstance(error, FileNotFoundError | ConnectionError | EOFError) or name.endswith(absent):
        return _NEITHER if _no_hardware() else _NO_SERVICE
    return None


def explain_port(path: str, error: Exception) -> str:
    """For an error in opening a serial port."""
    code = getattr(error, "errno", None)
    if code in (errno.EACCES, errno.EPERM):
        return no_access(path)
    if code in (errno.EBUSY, errno.EAGAIN):
        return (
            f"{path} is busy. Close the program that has it open, such as a serial monitor or "
            "ModemManager; `fuser -v` on the port names it."
        )
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"{path} is not there. Plug the device in; `napterm scan` lists the ports."
    return f"{path} cannot be used as a serial port. Plug it in again, or see `napterm scan`."


def _no_hardware() -> bool:
    return sys.platform == "linux" and not _kernel_has_adapter()


def _kernel_has_adapter() -> bool:
    return any(_ADAPTERS.glob("hci*"))


def _blocked() -> bool:
    try:
        return any(
            (switch / "type").read_text().strip() == "bluetooth"
            and "1" in (switch / "soft").read_text() + (switch / "hard").read_text()
            for switch in _RFKILL.iterdir()
        )
    except OSError:
        return False
