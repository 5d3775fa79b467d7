"""What a detector remembers of each device, and which samples were taken on the skin."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from napterm.model.samples import Beats, Block, Contact, Floats, HeartRate, Motion

BodyBlock = HeartRate | Beats | Motion
# A sample older than this says nothing about the present.
FRESH_S = 15.0


class Series(NamedTuple):
    """One device's values, or rows of values, in time order."""

    time_s: Floats
    values: Floats

    def between(self, start_s: float, end_s: float) -> "Series":
        """The part after `start_s`, up to and including `end_s`."""
        first, last = self.time_s.searchsorted((start_s, end_s), side="right")
        return Series(self.time_s[first:last], self.values[first:last])


class Recent:
    """The last `keep_s` seconds of one measure, kept apart by device."""

    def __init__(self, keep_s: float) -> None:
        self._keep_s = keep_s
        self.by_source: dict[str, Series] = {}

    def add(self, now_s: float, new: Iterable[tuple[str, Series]]) -> None:
        for source, series in new:
            if old := self.by_source.get(source):
                series = Series(*map(np.concatenate, zip(old, series, strict=True)))
            self.by_source[source] = series
        kept = (
            (source, series.between(now_s - self._keep_s, now_s))
            for source, series in self.by_source.items()
        )
        self.by_source = {source: series for source, series in kept if len(series.time_s)}


class Skin:
    """Follows each heart sensor's contact. A strap that is off is no witness to motion either."""

    def __init__(self) -> None:
        self._off: set[str] = set()

    @property
    def any_off(self) -> bool:
        return bool(self._off)

    def worn(self, blocks: Sequence[Block]) -> list[BodyBlock]:
        """The heart and motion samples of merged blocks, less those taken off the skin."""
        contacts = {b.source: b for b in blocks if isinstance(b, Contact) and b.sensor == "heart"}
        worn = [
            self._on_skin(block, contacts.get(block.source))
            for block in blocks
            if isinstance(block, BodyBlock)
        ]
        self._off -= contacts.keys()
        self._off |= {source for source, block in contacts.items() if block.quality[-1] <= 0}
        return [block for block in worn if len(block.time_s)]

    def _on_skin(self, block: BodyBlock, contact: Contact | None) -> BodyBlock:
        was_on = block.source not in self._off
        if contact is None:
            if was_on:
                return block
            keep = np.zeros(len(block.time_s), dtype=bool)
        else:
            states = np.concatenate(([was_on], contact.quality > 0))
            keep = states[contact.time_s.searchsorted(block.time_s, side="right")]
        arrays = {name: v[keep] for name, v in vars(block).items() if isinstance(v, np.ndarray)}
        return replace(block, **arrays)  # type: ignore[arg-type]
