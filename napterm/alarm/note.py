"""A small private file that tells the next engine what this one has done."""

import asyncio
import logging
import os
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import msgspec

from napterm import paths

log = logging.getLogger(__name__)

T = TypeVar("T")


class Note:
    """It is written on a thread, since the alarm never waits for the disk."""

    def __init__(self, name: str) -> None:
        self._path = paths.data_dir() / name
        self._thread = ThreadPoolExecutor(1)
        self._last: Future[None] | None = None

    def read(self, kind: type[T]) -> T | None:
        try:
            return msgspec.json.decode(self._path.read_bytes(), type=kind)
        except (OSError, ValueError):
            return None

    def write(self, value: object) -> None:
        """An empty value removes the file."""
        data = msgspec.json.encode(value, enc_hook=float) if value else None
        self._last = self._thread.submit(self._write, data)

    async def settle(self) -> None:
        if self._last and not self._last.done():
            await asyncio.wait([asyncio.wrap_future(self._last)], timeout=0.5)

    def _write(self, data: bytes | None) -> None:
        draft = self._path.with_suffix(".new")
        try:
            if data is None:
                self._path.unlink(missing_ok=True)
                return
            with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
                file.write(data)
            draft.replace(self._path)
        except OSError as error:
            log.warning("Cannot write %s: %s", self._path, error.strerror)
