"""Reads the keys of Linux input devices, or of FIFOs that carry the same records."""

import asyncio
import errno
import fcntl
import os
import stat
import struct
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

RECORD = struct.Struct("llHHi")  # seconds, microseconds, type, code, value
RELEASE, PRESS, STILL_DOWN = 0, 1, 2
NO_ACCESS = (
    "You may not read buttons. Join their group with `sudo usermod -aG input $USER`, then reboot."
)

_EV_KEY = 1
_KEY_BYTES = 96
_EVIOCGRAB = 0x40044590
_EVIOCGKEY = 0x80004518 | _KEY_BYTES << 16
_INPUT_MAJOR, _FIRST_EVENT_MINOR = 13, 64
_TAKEN = "Another program has taken its keys. Close that; `fuser -v {}` names it."
_NOT_INPUT = "{} is not an input device. Run `napterm scan` and press the button to find it."


class KeyEvent(NamedTuple):
    node: str
    code: int
    value: int


@dataclass
class _Node:
    fd: int
    alive: bool = False  # false for a FIFO that nothing writes to
    partial: bytes = b""


class Keys:
    """The open nodes. With `grab` their keys reach nobody else, such as a login prompt.

    `problem` says why a node could not be opened, and the cure.
    """

    def __init__(self, *, grab: bool) -> None:
        self.problem: str | None = None
        self._grab = grab
        self._nodes: dict[str, _Node] = {}
        self._events: list[KeyEvent] = []
        self._readable = asyncio.Event()
        self._loop = asyncio.get_running_loop()

    @property
    def alive(self) -> set[str]:
        """The nodes on which a press would have arrived, at the last `read`."""
        return {path for path, node in self._nodes.items() if node.alive}

    def follow(self, paths: Iterable[str]) -> None:
        """Have these nodes open, and no others."""
        wanted = set(paths)
        self.problem = None
        for path in self._nodes.keys() - wanted:
            self._release(self._nodes.pop(path))
        for path in sorted(wanted - self._nodes.keys()):
            self._open(path)

    def close(self) -> None:
        self.follow(())

    async def wait(self, seconds: float) -> None:
        """Until there is something to read, at the longest."""
        timer = self._loop.call_later(seconds, self._readable.set)
        try:
            await self._readable.wait()
        finally:
            timer.cancel()

    def read(self) -> list[KeyEvent]:
        """A key that was down when its node was opened comes as `STILL_DOWN`, like a repeat."""
        self._readable.clear()
        for path, node in list(self._nodes.items()):
            try:
                data = os.read(node.fd, RECORD.size * 256)
            except BlockingIOError:
                node.alive = True
                continue
            except OSError:
                self._release(self._nodes.pop(path))
                continue
            if data:
                self._decode(path, node, data)
            else:  # a FIFO whose writer has left stays readable, until it is opened anew
                del self._nodes[path]
                self._open(path)
                self._release(node)
        events, self._events = self._events, []
        return events

    def _decode(self, path: str, node: _Node, data: bytes) -> None:
        data = node.partial + data
        whole = len(data) - len(data) % RECORD.size
        node.alive, node.partial = True, data[whole:]
        for _, _, kind, code, value in RECORD.iter_unpack(data[:whole]):
            if kind == _EV_KEY and value in (RELEASE, PRESS, STILL_DOWN):
                self._events.append(KeyEvent(path, code, value))

    def _open(self, path: str) -> None:
        try:
            if not _carries_events(os.stat(path)):  # opening a serial port would reset an Arduino
                self.problem = _NOT_INPUT.format(path)
                return
            node = _Node(os.open(path, os.O_RDONLY | os.O_NONBLOCK))
        except OSError as error:
            if isinstance(error, PermissionError):
                self.problem = NO_ACCESS
            return
        if self._grab and _is_taken(node.fd):
            os.close(node.fd)
            self.problem = _TAKEN.format(path)
            return
        self._nodes[path] = node
        self._loop.add_reader(node.fd, self._readable.set)
        self._events += (KeyEvent(path, code, STILL_DOWN) for code in _down(node.fd))

    def _release(self, node: _Node) -> None:
        self._loop.remove_reader(node.fd)
        os.close(node.fd)


def _carries_events(file: os.stat_result) -> bool:
    return stat.S_ISFIFO(file.st_mode) or (
        stat.S_ISCHR(file.st_mode)
        and os.major(file.st_rdev) == _INPUT_MAJOR
        and os.minor(file.st_rdev) >= _FIRST_EVENT_MINOR
    )


def _is_taken(fd: int) -> bool:
    """Grab the node. A failure matters only if another's grab keeps the keys from us."""
    try:
        fcntl.ioctl(fd, _EVIOCGRAB, 1)
    except OSError as error:
        return error.errno == errno.EBUSY
    return False


def _down(fd: int) -> list[int]:
    bits = 0
    with suppress(OSError):
        bits = int.from_bytes(fcntl.ioctl(fd, _EVIOCGKEY, bytes(_KEY_BYTES)), "little")
    return [code for code in range(bits.bit_length()) if bits >> code & 1]
