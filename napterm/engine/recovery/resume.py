"""Takes up a nap that an earlier engine was running."""

import asyncio
from contextlib import suppress
from dataclasses import replace

from napterm.clock import Clock
from napterm.engine.recovery import checkpoint
from napterm.engine.recovery.autosave import store_ended
from napterm.engine.running_nap import RunningNap
from napterm.engine.store_thread import StoreThread
from napterm.model.naps import Ending
from napterm.nap.nap import Nap, replay
from napterm.nap.storyteller import Storyteller
from napterm.store.store import Store, StoreError


def resume(clock: Clock, saved: checkpoint.Checkpoint) -> RunningNap:
    """The nap with its deadlines. It needs `catch_up` next."""
    record = saved.record
    nap = Nap.resumed(record.plan, record.sleeper, record.outcome, saved.rings_s, saved.elapsed_s)
    nap.up_check_s = saved.up_check_s
    rebooted = saved.boot_id != checkpoint.boot_id()
    # At the least, the time since booting has passed: the monotonic clock began at 0 then.
    running = RunningNap(clock, record, nap, -saved.elapsed_s if rebooted else saved.began)
    running.go_on(saved.elapsed_s, trust_wall=saved.trust_wall or rebooted)
    running.catching_up, running.rating_skipped = nap.watching, saved.rating_skipped
    return running


async def catch_up(running: RunningNap, store_thread: StoreThread) -> None:
    """Take a new detector and story through the saved samples, while the old deadline stands."""
    record, blocks = running.record, []
    with suppress(StoreError):
        blocks = await store_thread.call(lambda store: store.samples(record.uid))
    try:
        teller, awake_s = Storyteller(blocks), None
        with suppress(Exception):  # the story is not worth the detector
            await asyncio.to_thread(teller.advance, _watched_s(running))
        while awake_s != running.nap.outcome.awake_s:
            awake_s, until_s = running.nap.outcome.awake_s, _watched_s(running)
            again = await asyncio.to_thread(
                replay, record.plan, record.sleeper, blocks, awake_s, until_s=until_s
            )
        running.nap.adopt(again.watch)
        running.retell(teller, again.watch)
    finally:
        running.catching_up = False


def _watched_s(running: RunningNap) -> float:
    outcome = running.nap.outcome
    return outcome.alarm_s or outcome.ended_s or running.elapsed_s


def close_orphans(store: Store, running_uid: str | None) -> None:
    """End the naps that the store shows as running, but whose checkpoint was lost."""
    for record in store.running_naps():
        if record.uid != running_uid:
            ending = Ending.MISSED if record.outcome.alarm_s is None else Ending.UNANSWERED
            store_ended(store, replace(record, outcome=replace(record.outcome, ending=ending)), [])
