"""Keeps a replayed nap in the history, with its samples up to the alarm."""

import time
import uuid
from dataclasses import replace

from napterm.cli.replay.case import Case
from napterm.history.finish import finish_nap
from napterm.model import samples
from napterm.model.naps import Ending, NapRecord, Outcome
from napterm.recordings.wall_clock import WallClock
from napterm.store.store import Store


def save(case: Case, outcome: Outcome) -> int:
    """A recording that gives no date counts as a nap that has just ended."""
    recording, alarm_s = case.recording, outcome.alarm_s or 0.0
    exported = recording.nap
    started_at = recording.started_at or time.time() - alarm_s
    offset_s = exported.utc_offset_s if exported else time.localtime(started_at).tm_gmtoff
    if case.files.part:  # the history shows the time that was asked for
        offset_s = WallClock(recording).offset_s(started_at)
    record = NapRecord(
        uid=uuid.uuid4().hex,
        started_at=started_at,
        utc_offset_s=offset_s,
        plan=case.plan,
        sleeper=case.sleeper,
        outcome=replace(outcome, ended_s=alarm_s, ending=Ending.DISMISSED),
        devices=tuple(dict.fromkeys(block.source for block in recording.blocks)),
        simulated=bool(exported and exported.simulated),
    )
    blocks, _ = samples.take(filter(samples.size, recording.blocks), alarm_s)
    with Store.open() as store, store.transaction():
        store.add_samples(record.uid, blocks)
        return finish_nap(store, record)
