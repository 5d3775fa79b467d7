"""The dashboard's hold on the engine: the latest update, however often the link breaks."""

import asyncio
import time
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from dataclasses import replace
from typing import Protocol

from napterm.control.async_client import EngineGone
from napterm.control.requests import Done, Request
from napterm.errors import NaptermError
from napterm.model.devices import ScanResult
from napterm.model.naps import Phase
from napterm.model.status import Status, Update

SILENCE_S = 4.0
_FIRST_RETRY_S = 0.5
_SLOWEST_RETRY_S = 5.0


class EngineClient(Protocol):
    async def request(self, request: Request) -> Done: ...

    async def scan(self) -> ScanResult: ...

    def watch(self, live: bool) -> AsyncGenerator[Update, None]: ...


class Link:
    def __init__(
        self,
        client: EngineClient,
        on_update: Callable[[Update], None],
        on_loss: Callable[[str], None],
    ) -> None:
        self._client, self._on_update, self._on_loss = client, on_update, on_loss
        self._last: Status | None = None
        self._heard_s = 0.0
        self._lost = False

    async def follow(self, live: bool) -> None:
        """Runs until it is cancelled."""
        retry_s = _FIRST_RETRY_S
        while True:
            try:
                async with aclosing(self._client.watch(live)) as updates:
                    async for update in updates:
                        self._last, self._heard_s = update.status, time.monotonic()
                        self._lost, retry_s = False, _FIRST_RETRY_S
                        self._on_update(update)
            except (NaptermError, OSError) as error:
                self._lost = True
                gone = isinstance(error, EngineGone)
                self._on_loss("The engine has stopped. Reconnecting…" if gone else str(error))
            await asyncio.sleep(retry_s)
            retry_s = min(retry_s * 2, _SLOWEST_RETRY_S)

    def overdue_status(self) -> Status | None:
        """While updates fail to come: the last status, carried forward to now."""
        silent_s = time.monotonic() - self._heard_s
        if self._last is None or not (self._lost or silent_s > SILENCE_S):
            return None
        return _aged(self._last, silent_s)


def _aged(status: Status, seconds: float) -> Status:
    """This goes as far as ringing, so the terminal wakes its user even with no engine."""
    if status.nap is None or status.alarm_in_s is None:
        return status
    seconds *= status.speed
    due = status.alarm_in_s <= seconds
    return replace(
        status,
        phase=Phase.RINGING if due else status.phase,
        alarm_in_s=max(0.0, status.alarm_in_s - seconds),
        limit_in_s=status.limit_in_s and max(0.0, status.limit_in_s - seconds),
        nap=replace(status.nap, elapsed_s=status.nap.elapsed_s + seconds, paused=False),
    )
