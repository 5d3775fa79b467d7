"""How an attempt to reach a device fails."""

from napterm.errors import NaptermError


class DeviceError(NaptermError):
    """An attempt has failed, and the next may not. The message names the cause and the cure."""


class NotFoundError(DeviceError):
    """Bluetooth LE works, but the device is not to be seen."""


class UnsupportedError(DeviceError):
    """No further attempt can succeed."""
