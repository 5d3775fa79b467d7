"""A pseudo-terminal that stands in for a serial device."""

import os
import termios
import tty
from contextlib import suppress


class Cable:
    """`path` is the port. With a `baud`, what is sent at any other rate arrives as noise."""

    def __init__(self, path, baud=None):
        self.path = str(path)
        self.baud = baud
        self._far = self._near = None

    def plug(self):
        self._far, self._near = os.openpty()
        tty.setraw(self._near)
        os.set_blocking(self._far, False)
        os.symlink(os.ttyname(self._near), self.path)
        return self

    def unplug(self):
        if self._far is not None:
            os.unlink(self.path)
            os.close(self._far)
            os.close(self._near)
            self._far = self._near = None

    def tuned_to(self, baud):
        return termios.tcgetattr(self._near)[4] == getattr(termios, f"B{baud}")

    def send(self, data):
        """Like a wire, it loses what nobody takes."""
        if self._far is None:
            return
        if self.baud and not self.tuned_to(self.baud):
            data = bytes((byte * 37 + 128) % 256 | 0x80 for byte in data[::3])
        with suppress(BlockingIOError):
            os.write(self._far, data)

    def received(self):
        try:
            return os.read(self._far, 4096)
        except BlockingIOError:
            return b""
