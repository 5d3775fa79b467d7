"""The engine's use of the store, on a thread of its own so that no database delays the alarm."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from napterm.store.store import Store, StoreDamaged, StoreError

log = logging.getLogger(__name__)

T = TypeVar("T")

_MOST_BATCHES_HELD = 180  # an hour of samples


class StoreThread:
    """`problem` says why writes are waiting. `notices` are the store's own."""

    def __init__(self) -> None:
        self.problem: str | None = None
        self.notices: list[str] = []
        self._thread = ThreadPoolExecutor(1, "store")
        self._store: Store | None = None
        self._writes: deque[Callable[[Store], object]] = deque()
        self._batches: deque[Callable[[Store], object]] = deque()
        self._writing: asyncio.Future[None] | None = None

    @property
    def behind(self) -> bool:
        return bool(self._writes or self._batches)

    async def call(self, job: Callable[[Store], T], timeout_s: float = 10.0) -> T:
        """Do one job now. If this raises, the user must be told that it was not done."""
        try:
            async with asyncio.timeout(timeout_s):
                return await asyncio.wrap_future(self._thread.submit(self._do, job))
        except TimeoutError:
            raise StoreError(
                "The database is not answering. Close any program that has it open, and try again."
            ) from None

    def write(self, job: Callable[[Store], object]) -> None:
        """Do a job as soon as the store will take it. `flush` tries again."""
        self._writes.append(job)

    def write_batch(self, job: Callable[[Store], object]) -> None:
        """The same for samples, which go first, and are dropped when too many are waiting."""
        if len(self._batches) < _MOST_BATCHES_HELD:
            self._batches.append(job)

    def flush(self) -> "asyncio.Future[None]":
        if self._writing is None or self._writing.done():
            self._writing = asyncio.wrap_future(self._thread.submit(self._drain))
        return self._writing

    async def settle(self, timeout_s: float) -> None:
        """Wait a while for what has been queued to be written."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                await asyncio.shield(self.flush())
                if self.behind and not self.problem:  # queued just as the last flush ended
                    await asyncio.shield(self.flush())

    async def close(self) -> None:
        await self.settle(5)
        await asyncio.wait([asyncio.wrap_future(self._thread.submit(self._drop))], timeout=2)
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _drain(self) -> None:
        while queue := self._batches or self._writes:
            try:
                self._do(queue[0])
            except StoreError as error:
                if str(error) != self.problem:
                    log.warning("Writes are waiting. %s", error)
                self.problem = str(error)
                return
            except Exception:
                log.exception("A write to the store failed for good")
            queue.popleft()
        self.problem = None

    def _do(self, job: Callable[[Store], T]) -> T:
        try:
            return self._attempt(job)
        except StoreDamaged:
            self._drop()  # opening it again sets it aside
            return self._attempt(job)

    def _attempt(self, job: Callable[[Store], T]) -> T:
        store = self._store = self._store or Store.open(repair=True)
        try:
            return job(store)
        finally:
            self.notices = list(dict.fromkeys([*self.notices, *store.notices]))[-3:]
            store.notices.clear()

    def _drop(self) -> None:
        if self._store:
            self._store.close()
            self._store = None
