"""A program in a pseudo-terminal, and the screen that a terminal would show for it."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import termios
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

import pyte

_SETTINGS = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
_OVERRIDES = ("NO_COLOR", "COLUMNS", "LINES")


class Terminal:
    """`output` is every byte that the program has written. `settings` add to its environment."""

    def __init__(
        self,
        command: Sequence[str],
        env: Mapping[str, str],
        size: tuple[int, int] = (80, 24),
        **settings: str,
    ) -> None:
        self.screen = pyte.Screen(*size)
        self.output = bytearray()
        self._stream = pyte.ByteStream(self.screen)
        self._master, slave = pty.openpty()
        self.resize(*size)
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env={k: v for k, v in env.items() if k not in _OVERRIDES} | _SETTINGS | settings,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)

    @property
    def text(self) -> str:
        return "\n".join(self.screen.display)

    def type(self, keys: bytes) -> None:
        os.write(self._master, keys)

    def resize(self, width: int, height: int) -> None:
        self.screen.resize(height, width)
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("4H", height, width, 0, 0))

    def read_for(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (left_s := until - time.monotonic()) > 0:
            if select.select([self._master], [], [], left_s)[0]:
                try:
                    data = os.read(self._master, 2**16)
                except OSError:  # the program has ended
                    time.sleep(left_s)
                else:
                    self.output += data
                    self._stream.feed(data)

    def wait_for(self, words: str, timeout_s: float = 60) -> None:
        give_up_at = time.monotonic() + timeout_s
        while words not in self.text:
            if time.monotonic() > give_up_at:
                raise TimeoutError(f"{words!r} is not on the screen:\n{self.text}")
            self.read_for(0.05)

    def hang_up(self) -> None:
        """As a dropped SSH connection does."""
        with suppress(OSError):
            os.close(self._master)
        self._master = -1

    def close(self) -> None:
        self.hang_up()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(15)
        self.process.kill()
        self.process.wait()
