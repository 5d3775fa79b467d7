"""The dashboard's link to the engine."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import TypeVar

import msgspec

from napterm.control import blocking_client
from napterm.control.blocking_client import EngineGone, OtherVersion
from napterm.control.requests import Done, Request, Scan, Watch
from napterm.model.devices import ScanResult
from napterm.model.status import Update

__all__ = ["Client", "EngineGone"]

T = TypeVar("T")


class Client:
    """Each call starts the engine if none runs. A refusal is a `NaptermError`."""

    async def request(self, request: Request) -> Done:
        try:
            return await _answer(request, Done)
        except OtherVersion:
            from napterm.control.engine_starter import retire_old_engine

            await asyncio.to_thread(retire_old_engine)
        return await _answer(request, Done)

    async def scan(self, seconds: float = 6.0) -> ScanResult:
        # A scan waits its turn behind any connection attempt.
        return await _answer(Scan(seconds), ScanResult, seconds + 120)

    def watch(self, live: bool) -> AsyncGenerator[Update, None]:
        """Updates until the link is lost, which raises `EngineGone`."""
        return _answers(Watch(live), Update, blocking_client.ANSWER_TIMEOUT_S)


async def _answer(
    request: Request, kind: type[T], timeout_s: float = blocking_client.ANSWER_TIMEOUT_S
) -> T:
    async with aclosing(_answers(request, kind, timeout_s)) as answers:
        return await anext(answers)


async def _answers(request: Request, kind: type[T], timeout_s: float) -> AsyncGenerator[T, None]:
    try:
        link = blocking_client.connect()
    except EngineGone:
        from napterm.control.engine_starter import reach_engine

        link = await asyncio.to_thread(reach_engine)
    reader, writer = await asyncio.open_unix_connection(sock=link, limit=2**20)
    try:
        writer.write(blocking_client.encode(msgspec.to_builtins(request)))
        while True:
            try:
                async with asyncio.timeout(timeout_s):
                    line = await reader.readline()
            except OSError as error:
                raise EngineGone from error
            yield msgspec.convert(blocking_client.decode(line), kind)
    finally:
        writer.close()
