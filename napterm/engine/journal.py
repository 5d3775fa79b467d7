"""Keeps the running nap safe: with the guardian, in the checkpoint file and in the store."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import msgspec

from napterm.engine import checkpoint
from napterm.engine.guard import Guard
from napterm.engine.keeper import Keeper
from napterm.engine.session import Session
from napterm.history.finish import finish_nap
from napterm.model.naps import Ending, NapRecord, Phase
from napterm.model.samples import Block
from napterm.store.store import Store

log = logging.getLogger(__name__)

BATCH_S = 20.0


class Journal:
    """With no `guard` the nap is a throwaway one, and is not resumed."""

    def __init__(self, keeper: Keeper, guard: Guard | None) -> None:
        self.problem: str | None = None
        self._keeper = keeper
        self._guard = guard
        self._thread = ThreadPoolExecutor(1, "checkpoint")
        self._written: asyncio.Future[None] | None = None
        self._data = b""
        self._decisions: object = None
        self._saved_at = 0.0
        self._finished_uid = ""

    def follow(self, session: Session | None) -> None:
        """Call this often, and after every change. It writes only when there is cause."""
        if session and session.record.uid != self._finished_uid:
            outcome = session.nap.outcome
            decisions = (
                *(session.record.uid, session.devices, session.nap.rings_s),
                *(outcome.onset_s is None, outcome.awake_s, outcome.ending),
            )
            now = asyncio.get_running_loop().time()
            if decisions != self._decisions or now - self._saved_at >= BATCH_S:
                self._decisions, self._saved_at = decisions, now
                self.save(session)
        if self._data and self._guard:
            counting = session and session.nap.phase is not Phase.RINGING
            self._guard.beat(self._data, session.rings_in_s() if session and counting else None)
        self._let_go_if_stored()

    def save(self, session: Session) -> None:
        record, blocks = session.record, session.take_unsaved()
        self._finished_uid = record.uid if session.ended else ""
        self._data = msgspec.json.encode(session.checkpoint(), enc_hook=float)
        self._write(self._data)
        if session.ended:
            self._keeper.write(lambda store: _finish(store, record, blocks))
        else:
            self._keeper.write_batch(lambda store: _add(store, record, blocks))
        self._keeper.flush()

    async def settle(self, timeout_s: float) -> None:
        """Wait a while for the nap to reach the disk."""
        waits = [asyncio.ensure_future(self._keeper.settle(timeout_s))]
        await asyncio.wait([*waits, *filter(None, [self._written])], timeout=timeout_s)

    async def close(self, *, come_back: bool) -> None:
        """With `come_back`, the guardian starts another engine if the nap is not over.

        It hears no more beats, so it cuts this short when the alarm is near.
        """
        await self.settle(3)
        self._let_go_if_stored()
        await self.settle(1)
        if self._guard and not come_back:
            self._guard.release()
        self._thread.shutdown(wait=False)

    def _let_go_if_stored(self) -> None:
        if self._data and self._finished_uid and not self._keeper.behind:
            self._data = b""
            self._write(None)
        if not self._data and self._guard:
            self._guard.release()

    def _write(self, data: bytes | None) -> None:
        if self._guard:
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


def close_orphans(store: Store, running_uid: str | None) -> None:
    """End the naps that the store shows as running, but whose checkpoint was lost."""
    for record in store.running_naps():
        if record.uid != running_uid:
            ending = Ending.MISSED if record.outcome.alarm_s is None else Ending.UNANSWERED
            _finish(store, replace(record, outcome=replace(record.outcome, ending=ending)), [])


def _add(store: Store, record: NapRecord, blocks: list[Block]) -> None:
    with store.transaction():
        store.save_nap(record)
        store.add_samples(record.uid, blocks)


def _finish(store: Store, record: NapRecord, blocks: list[Block]) -> None:
    _add(store, record, blocks)
    blocks.clear()  # so that another try does not add them again
    finish_nap(store, record)
