"""What is worked out and stored once a nap has ended."""

from collections.abc import Iterable
from dataclasses import replace

from napterm.model.devices import Axes
from napterm.model.naps import NapRecord
from napterm.model.samples import Block
from napterm.nap.vitals import measure
from napterm.signals.motion import main_motion
from napterm.signals.quality import stretches
from napterm.store.store import PostureRow, Store


def finish_nap(store: Store, record: NapRecord) -> int:
    """Save a nap whose samples have all been added, and return its number."""
    number = store.save_nap(record)  # first, so that no failure to measure it can lose it
    blocks = store.samples(record.uid)
    measured = replace(record, vitals=measure(blocks, record.outcome))
    postures = measure_postures(blocks, record.sleeper.axes)
    with store.transaction():
        store.save_nap(measured)
        store.set_postures(record.uid, postures)
    return number


def measure_postures(blocks: Iterable[Block], axes: dict[str, Axes]) -> list[PostureRow]:
    if (motion := main_motion(blocks)) is None:
        return []
    return [
        PostureRow(float(s.start_s), float(s.end_s), str(s.posture), float(s.q))
        for s in stretches(motion, axes.get(motion.source))
    ]
