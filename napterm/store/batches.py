"""Blocks of samples as rows: a kind, a JSON header, and little-endian columns under zlib."""

import math
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from napterm.model import samples
from napterm.model.bands import BAND_SETS
from napterm.model.samples import Bands, Beats, Block, Button, Contact, Eeg, HeartRate, Motion, Taps
from napterm.store import documents

MOST_SAMPLES = 1 << 18  # in one row, which bounds what a row of a foreign file can expand to

# Each kind of timed block, and its field that holds the columns after the times.
_TIMED: dict[str, tuple[type[Block], str | None]] = {
    "heart_rate": (HeartRate, "bpm"),
    "beats": (Beats, "rr_ms"),
    "motion": (Motion, "xyz_g"),
    "bands": (Bands, "power"),
    "contact": (Contact, "quality"),
    "taps": (Taps, None),
    "button": (Button, "state"),
}
_KINDS = {block_type: kind for kind, (block_type, _) in _TIMED.items()}


@dataclass(frozen=True)
class _Header:
    count: Annotated[int, Meta(gt=0, le=MOST_SAMPLES)]
    source: str
    names: tuple[str, ...] = ()
    sensor: Literal["heart", "eeg"] = "heart"
    start_s: float = math.nan
    rate_hz: float = math.nan
    clip_uv: float | None = None
    gravity: bool = True


def pack(blocks: Iterable[Block]) -> Iterator[tuple[str, str, bytes]]:
    for block in joined(blocks):
        labels = {k: v for k, v in vars(block).items() if not isinstance(v, np.ndarray)}
        if isinstance(block, Eeg):
            kind, table = "eeg", block.microvolts.astype("<f4")
        else:
            kind = _KINDS[type(block)]
            field = _TIMED[kind][1]
            columns = [block.time_s, getattr(block, field)] if field else [block.time_s]
            table = np.column_stack(columns).astype("<f8")
        for first in range(0, len(table), MOST_SAMPLES):
            part = table[first : first + MOST_SAMPLES]
            if isinstance(block, Eeg):
                labels["start_s"] = block.start_s + first / block.rate_hz
            header = documents.encode({"count": len(part), **labels})
            yield kind, header, zlib.compress(part.T.tobytes())


def unpack(kind: str, header_text: str, data: bytes) -> Block | None:
    """None if the row is damaged."""
    header = documents.decode(header_text, _Header)
    if header is None:
        return None
    if kind == "eeg":
        raw = _inflate(data, header.count * 4)
        if raw is None or not (math.isfinite(header.start_s) and 0 < header.rate_hz < math.inf):
            return None
        microvolts = np.frombuffer(raw, "<f4").astype(np.float32)
        return Eeg(header.start_s, header.rate_hz, microvolts, header.clip_uv, header.source)
    if kind not in _TIMED or (kind == "bands" and header.names not in BAND_SETS):
        return None
    width = 1 + {"motion": 3, "bands": len(header.names), "taps": 0}.get(kind, 1)
    if (raw := _inflate(data, header.count * width * 8)) is None:
        return None
    columns = np.frombuffer(raw, "<f8").astype(np.float64).reshape(width, header.count)
    if not np.isfinite(columns[0]).all():
        return None
    block_type, field = _TIMED[kind]
    fields: dict[str, object] = {"time_s": columns[0], "source": header.source}
    if field:
        fields[field] = columns[1] if width == 2 else np.ascontiguousarray(columns[1:].T)
    if kind == "bands":
        fields["names"] = header.names
    if kind == "motion":
        fields["gravity"] = header.gravity
    if kind == "contact":
        fields["sensor"] = header.sensor
    return block_type(**fields)  # type: ignore[arg-type]


def joined(blocks: Iterable[Block]) -> list[Block]:
    """Like `samples.merged`, except that no EEG sample is moved in time to close a small gap."""
    timed: list[Block] = []
    runs: list[list[Eeg]] = []
    ends: dict[tuple[str, float, float | None], tuple[list[Eeg], int]] = {}
    for block in blocks:
        if not isinstance(block, Eeg):
            timed.append(block)
        elif len(block.microvolts):
            stream = (block.source, block.rate_hz, block.clip_uv)
            run, length = ends.get(stream, ([], 0))
            if not run or abs((block.start_s - run[0].start_s) * block.rate_hz - length) > 1e-4:
                run, length = [], 0
                runs.append(run)
            run.append(block)
            ends[stream] = run, length + len(block.microvolts)
    eeg = [replace(run[0], microvolts=np.concatenate([b.microvolts for b in run])) for run in runs]
    return [*samples.merged(timed), *eeg]


def _inflate(data: bytes, size: int) -> bytes | None:
    inflater = zlib.decompressobj()
    try:
        raw = inflater.decompress(data, size + 1)
    except (zlib.error, TypeError):
        return None
    return raw if len(raw) == size and inflater.eof else None
