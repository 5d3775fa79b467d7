"""Keeps the running nap safe: with the guardian, in the checkpoint file and in the store."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from napterm.engine.recovery import checkpoint
from napterm.engine.recovery.guardian_link import GuardianLink
from napterm.engine.running_nap import RunningNap
from napterm.engine.store_thread import StoreThread
from napterm.history.finish import finish_nap
from napterm.model.naps import NapRecord, Phase
from napterm.model.samples import Block
from napterm.store.store import Store

log = logging.getLogger(__name__)

BATCH_S = 20.0


class Autosave:
    """With no `guardian` the nap is a throwaway one, and is not resumed."""

    def __init__(self, store_thread: StoreThread, guardian: GuardianLink | None) -> None:
        self.problem: str | None = None
        self._store_thread = store_thread
        self._guardian = guardian
        self._thread = ThreadPoolExecutor(1, "checkpoint")
        self._written: asyncio.Future[None] | None = None
        self._data = b""
        self._decisions: object = None
        self._saved_at = 0.0
        self._finished_uid = ""
        self._stored_end: object = None

    def follow(self, running: RunningNap | None) -> None:
        """Call this often, and after every change. It writes only when there is cause."""
        if running and running.record.uid != self._finished_uid:
            outcome = running.nap.outcome
            decisions = (
                *(running.record.uid, running.devices, running.nap.rings_s, running.over),
                *(outcome.onset_s is None, outcome.guessed, outcome.awake_s, outcome.ending),
                running.rating_skipped,
            )
            now = asyncio.get_running_loop().time()
            if decisions != self._decisions or now - self._saved_at >= BATCH_S:
                self._decisions, self._saved_at = decisions, now
                self.save(running)
        if self._data and self._guardian:
            counting = running and running.nap.phase is not Phase.RINGING
            self._guardian.beat(self._data, running.rings_in_s() if running and counting else None)
        self._let_go_if_stored()

    def save(self, running: RunningNap) -> None:
        record, blocks = running.record, running.take_unsaved()
        self._finished_uid = record.uid if running.over else ""
        self._data = checkpoint.encode(running)
        self._write(self._data)
        if not running.ended:
            self._store_thread.write_batch(lambda store: _add(store, record, blocks))
        elif (end := (record.uid, record.outcome.ended_s)) != self._stored_end:
            self._stored_end = end
            self._store_thread.write(lambda store: store_ended(store, record, blocks))
        self._store_thread.flush()

    async def settle(self, timeout_s: float) -> None:
        """Wait a while for the nap to reach the disk."""
        waits = [asyncio.ensure_future(self._store_thread.settle(timeout_s))]
        await asyncio.wait([*waits, *filter(None, [self._written])], timeout=timeout_s)

    async def close(self, *, come_back: bool) -> None:
        """With `come_back`, the guardian starts another engine if the nap is not over.

        It hears no more beats, so it cuts this short when the alarm is near.
        """
        await self.settle(3)
        self._let_go_if_stored()
        await self.settle(1)
        if self._guardian and not come_back:
            self._guardian.release()
        self._thread.shutdown(wait=False)

    def _let_go_if_stored(self) -> None:
        if self._data and self._finished_uid and not self._store_thread.behind:
            self._data = b""
            self._write(None)
        if not self._data and self._guardian:
            self._guardian.release()

    def _write(self, data: bytes | None) -> None:
        if self._guardian:
            self._written = asyncio.wrap_future(self._thread.submit(self._write_now, data))

    def _write_now(self, data: bytes | None) -> None:
        try:
            if data is None:
                checkpoint.clear()
            else:
                checkpoint.save(data)
            self.problem = None
        except OSError as error:
            log.warning("The checkpoint could not be written: %r", error)
            if data is None:
                return
            self.problem = (
                f"This nap would not survive a power cut: {error.strerror}. Free some disk space."
            )
            if self._finished_uid:  # an older checkpoint would ring the ended nap again
                with suppress(OSError):
                    checkpoint.clear()


def _add(store: Store, record: NapRecord, blocks: list[Block]) -> None:
    with store.transaction():
        store.save_nap(record)
        store.add_samples(record.uid, blocks)


def store_ended(store: Store, record: NapRecord, blocks: list[Block]) -> None:
    _add(store, record, blocks)
    blocks.clear()  # so that another try does not add them again
    finish_nap(store, record)
