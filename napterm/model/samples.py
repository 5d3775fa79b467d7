"""Blocks of timestamped samples: what parsers and readers make, and what detectors consume.

Times are seconds, ascending within a block. Sources stamp them on the engine's clock; inside a
nap or a recording they count from its start. `source` tells one device or file from another.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class HeartRate:
    """Pulse readings. 0 means that the sensor had no reading."""

    time_s: Floats
    bpm: Floats
    source: str = ""


@dataclass(frozen=True, eq=False)
class Beats:
    """Beat intervals, each stamped at the beat that ends it."""

    time_s: Floats
    rr_ms: Floats
    source: str = ""


@dataclass(frozen=True, eq=False)
class Motion:
    """Acceleration in g: one row of x, y, z a sample. Without `gravity`, it shows no posture."""

    time_s: Floats
    xyz_g: Floats
    source: str = ""
    gravity: bool = True


@dataclass(frozen=True, eq=False)
class Bands:
    """EEG band powers in any unit, as a headset or a file gave them, stamped at each row's end.

    `names` is one of the `BAND_SETS` in `napterm.model.bands`.
    """

    time_s: Floats
    power: Floats
    names: tuple[str, ...]
    source: str = ""


@dataclass(frozen=True, eq=False)
class Contact:
    """A sensor's own word on its skin contact, from 0 (off the skin) to 1 (clean).

    Each value holds until the next. A sensor that does not report contact sends none.
    """

    time_s: Floats
    quality: Floats
    sensor: Literal["heart", "eeg"]
    source: str = ""


@dataclass(frozen=True, eq=False)
class Taps:
    """Moments at which the user tapped to show that they were awake."""

    time_s: Floats
    source: str = ""


# A `Button` is up, up while tones cannot be played, or held down.
UP, MUTE, HELD = 0.0, 1.0, 2.0
BUTTON_EVERY_S = 5.0


@dataclass(frozen=True, eq=False)
class Button:
    """The state of whatever the user can press: on each change, and every `BUTTON_EVERY_S`.

    Where these samples are missing, a press would not have arrived, and silence means nothing.
    """

    time_s: Floats
    state: Floats
    source: str = ""


@dataclass(frozen=True, eq=False)
class Eeg:
    """An unbroken run of raw EEG from one channel. Sample i lies at `start_s + i / rate_hz`.

    `clip_uv` is the magnitude at which the amplifier saturates, where that is known.
    """

    start_s: float
    rate_hz: float
    microvolts: NDArray[np.float32]
    clip_uv: float | None = None
    source: str = ""


Block = HeartRate | Beats | Motion | Bands | Contact | Taps | Button | Eeg
B = TypeVar("B", bound=Block)


def size(block: Block) -> int:
    return len(block.microvolts if isinstance(block, Eeg) else block.time_s)


def first_s(block: Block) -> float:
    """The time of the first sample of a block that is not empty."""
    return block.start_s if isinstance(block, Eeg) else float(block.time_s[0])


def last_s(block: Block) -> float:
    """The time of the last sample of a block that is not empty."""
    if isinstance(block, Eeg):
        return block.start_s + (len(block.microvolts) - 1) / block.rate_hz
    return float(block.time_s[-1])


def shifted(block: B, by_s: float) -> B:
    if isinstance(block, Eeg):
        return _with(block, start_s=block.start_s + by_s)
    return _with(block, time_s=block.time_s + by_s)


def split(block: B, at_s: float) -> tuple[B, B]:
    """The samples up to and including `at_s`, and those after it. Either may be empty."""
    if isinstance(block, Eeg):
        # The margin keeps a sample that lies on `at_s` on one side, however `start_s` was rounded.
        position = (at_s - block.start_s) * block.rate_hz + 1e-3
        count = math.floor(min(max(position + 1, 0), len(block.microvolts)))
        rest_s = block.start_s + count / block.rate_hz
        return (
            _with(block, microvolts=block.microvolts[:count]),
            _with(block, microvolts=block.microvolts[count:], start_s=rest_s),
        )
    count = int(block.time_s.searchsorted(at_s, side="right"))
    arrays = _arrays(block).items()
    return (
        _with(block, **{name: array[:count] for name, array in arrays}),
        _with(block, **{name: array[count:] for name, array in arrays}),
    )


def take(blocks: Iterable[Block], at_s: float) -> tuple[list[Block], list[Block]]:
    """Split blocks that are not empty at `at_s`, leaving out the parts that would be empty."""
    due: list[Block] = []
    later: list[Block] = []
    for block in blocks:
        if last_s(block) <= at_s:
            due.append(block)
        elif first_s(block) > at_s + 1:
            later.append(block)
        else:
            for side, part in zip((due, later), split(block, at_s), strict=True):
                if size(part):
                    side.append(part)
    return due, later


def merged(blocks: Iterable[Block]) -> list[Block]:
    """The same samples in as few blocks as possible, however they were chunked.

    That is one block for each kind and source, and for raw EEG one for each unbroken run. They
    are ordered by kind, source and time.
    """
    streams: dict[tuple[str, ...], list[list[Block]]] = {}
    for block in blocks:
        if not size(block):
            continue
        labels = (str(v) for v in vars(block).values() if isinstance(v, str | tuple | bool))
        runs = streams.setdefault((type(block).__name__, block.source, *labels), [])
        if runs and _continues(runs[-1][-1], block):
            runs[-1].append(block)
        else:
            runs.append([block])
    return [_joined(run) for key in sorted(streams) for run in streams[key]]


def eeg_channels(blocks: Iterable[Block]) -> list[list[Eeg]]:
    """Each channel's unbroken runs of raw EEG."""
    channels: dict[tuple[str, float, float | None], list[Eeg]] = {}
    for run in merged(block for block in blocks if isinstance(block, Eeg)):
        if isinstance(run, Eeg):
            channels.setdefault((run.source, run.rate_hz, run.clip_uv), []).append(run)
    return list(channels.values())


def _continues(before: Block, after: Block) -> bool:
    if isinstance(before, Eeg) and isinstance(after, Eeg):
        step = (after.start_s - last_s(before)) * before.rate_hz
        alike = (before.rate_hz, before.clip_uv) == (after.rate_hz, after.clip_uv)
        return alike and abs(step - 1) < 0.5
    return True


def _joined(run: Sequence[Block]) -> Block:
    if len(run) == 1:
        return run[0]
    arrays = {
        name: np.concatenate([getattr(block, name) for block in run]) for name in _arrays(run[0])
    }
    if "time_s" in arrays and np.any(np.diff(arrays["time_s"]) < 0):
        order = np.argsort(arrays["time_s"], kind="stable")
        arrays = {name: array[order] for name, array in arrays.items()}
    return _with(run[0], **arrays)


def _arrays(block: Block) -> dict[str, Floats]:
    return {name: value for name, value in vars(block).items() if isinstance(value, np.ndarray)}


def _with(block: B, **changes: object) -> B:
    return replace(block, **changes)  # type: ignore[arg-type]
