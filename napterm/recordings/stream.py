"""The bytes of a file or of standard input, unpacked if they are gzip, and within the limits."""

import gzip
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress

from napterm.errors import NaptermError
from napterm.recordings.recording import Unreadable
from napterm.wording import plain

CHUNK_BYTES = 1 << 18
LARGEST_BYTES = 2 << 30
# Real recordings pack 3 to 20 times. A small one may be flat, and then packs far better.
LARGEST_EXPANSION = 200
FREE_EXPANSION_BYTES = 16 << 20

_TOO_LARGE = "it holds more than 2 GB, the limit for a recording. Cut out the part you need."


class Stream:
    """Reads forwards only, so a pipe is as good as a file. `head` is the first chunk."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read
        self.head = self._ahead = read(CHUNK_BYTES)
        self.position = 0

    def read(self, count: int) -> bytes:
        """`count` bytes, or fewer at the end."""
        data, self._ahead = self._ahead[:count], self._ahead[count:]
        if len(data) < count:
            data += self._read(count - len(data))
        self.position += len(data)
        if self.position > LARGEST_BYTES:
            raise Unreadable(_TOO_LARGE)
        return data

    def chunks(self) -> Iterator[bytes]:
        while chunk := self.read(CHUNK_BYTES):
            yield chunk


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn a failure to read into a message that names the file."""
    try:
        yield
    except Unreadable as error:
        where = name if error.line is None else f"{name}, line {error.line}"
        raise NaptermError(plain(f"{where}: {error}")) from None
    except OSError as error:
        cause = {
            FileNotFoundError: "there is no such file.",
            IsADirectoryError: "this is a folder. Name a file in it.",
            PermissionError: "you have no permission to read it.",
        }.get(type(error), f"it cannot be read ({error.strerror or error}).")
        raise NaptermError(plain(f"{name}: {cause}")) from None
    except MemoryError:
        cause = "it does not fit in this machine's memory. Cut out the part you need."
        raise NaptermError(plain(f"{name}: {cause}")) from None


@contextmanager
def opened(path: str, warnings: list[str]) -> Iterator[Stream]:
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise Unreadable("nothing is piped in. Pipe a recording in, or name a file.")
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        with suppress(OSError):  # not every input has a size
            if os.fstat(file.fileno()).st_size > LARGEST_BYTES:
                raise Unreadable(_TOO_LARGE)
        start = file.tell() if file.seekable() else None
        stream = Stream(file.read)
        if not stream.head.startswith(b"\x1f\x8b\x08"):
            yield stream
            return
        if start is not None:  # unpacking is far quicker than parsing, so try the limits first
            for _ in _unpacked(stream, []).chunks():
                pass
            file.seek(start)
            stream = Stream(file.read)
        yield _unpacked(stream, warnings)


def check_expansion(packed_bytes: int, unpacked_bytes: int) -> None:
    if unpacked_bytes > max(FREE_EXPANSION_BYTES, packed_bytes * LARGEST_EXPANSION):
        raise Unreadable(
            f"it unpacks to more than {LARGEST_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it first."
        )


def _unpacked(packed: Stream, warnings: list[str]) -> Stream:
    archive = gzip.GzipFile(fileobj=packed, mode="rb")  # type: ignore[call-overload]
    cut_off, unpacked_bytes = False, 0

    def read(count: int) -> bytes:
        nonlocal cut_off, unpacked_bytes
        data = bytearray()
        try:
            while not cut_off and len(data) < count and (more := archive.read1(count - len(data))):
                data += more
        except EOFError:
            cut_off = True
            warnings.append("the gzip data is cut off. Read it as far as it goes.")
        except (gzip.BadGzipFile, zlib.error) as error:
            raise Unreadable(f"the gzip data is damaged ({error}). Copy it again.") from None
        unpacked_bytes += len(data)
        check_expansion(packed.position, unpacked_bytes)
        return bytes(data)

    return Stream(read)
