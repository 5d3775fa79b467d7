"""What a file holds, and how several files become one nap."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import accumulate

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.naps import NapRecord
from napterm.model.numbers import DAY_S
from napterm.model.samples import Bands, Beats, Block, Eeg, HeartRate, Motion
from napterm.recordings.reading import Clock, Reading
from napterm.wording import duration

LONGEST_DAYS = 31
LONGEST_S = LONGEST_DAYS * DAY_S
# A file with dates may span far more, since a part of it can be chosen.
LONGEST_DATED_YEARS = 20
LONGEST_DATED_S = LONGEST_DATED_YEARS * 366 * DAY_S

_COUNTED = {HeartRate: "heart_rate", Beats: "beats", Motion: "motion", Eeg: "eeg", Bands: "bands"}


class Unreadable(Exception):
    """Why a file cannot be used. Whoever opened the file adds its name, with `blaming`."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class Recording:
    """Samples timed from the recording's start, and what is known about that start.

    `counts` and `duration_s` cover all that was read, even what the sensor marked as invalid.
    A file that gives the time but no certain date has `time_of_day_s` in place of `started_at`.
    `format`, `on_trunk` and the columns in `reading` are those of a single file.
    """

    blocks: list[Block] = field(default_factory=list)
    duration_s: float = 0.0
    counts: dict[str, int] = field(default_factory=lambda: count_samples([]))
    warnings: list[str] = field(default_factory=list)
    started_at: float | None = None
    time_of_day_s: float | None = None
    nap: NapRecord | None = None
    format: str | None = None
    on_trunk: bool = True
    reading: Reading = field(default_factory=Reading)

    @staticmethod
    def of(
        blocks: list[Block], started_at: float | None = None, reading: Reading | None = None
    ) -> "Recording":
        counts, reading = count_samples(blocks), reading or Reading()
        return Recording(blocks, end_s(blocks), counts, started_at=started_at, reading=reading)


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    text = text.strip().replace("\t", " ")
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def too_long(duration_s: float, dated: bool) -> str | None:
    """The limit that this is past, if any."""
    if duration_s <= (LONGEST_DATED_S if dated else LONGEST_S):
        return None
    return f"{LONGEST_DATED_YEARS} years" if dated else f"{LONGEST_DAYS} days"


def check_duration(duration_s: float, dated: bool = False) -> None:
    if limit := too_long(duration_s, dated):
        raise Unreadable(f"it spans more than {limit}, the limit for a recording.")


def count_samples(blocks: Iterable[Block]) -> dict[str, int]:
    counts = dict.fromkeys(_COUNTED.values(), 0)
    for block in blocks:
        if key := _COUNTED.get(type(block)):
            counts[key] += samples.size(block)
    return counts


def end_s(blocks: Iterable[Block]) -> float:
    """When the last sample ends."""
    ends = (
        block.start_s + len(block.microvolts) / block.rate_hz
        if isinstance(block, Eeg)
        else samples.last_s(block)
        for block in blocks
        if samples.size(block)
    )
    return max(ends, default=0.0)


def together(recordings: Iterable[Recording], to_cut: bool = False) -> Recording:
    """Several sensors' files as one nap. A file with no clock times starts when the nap does.

    Files that are `to_cut` may lie far apart, as an export's days do.
    """
    parts = list(recordings)
    naps = {part.nap.uid: part.nap for part in parts if part.nap}
    if len(naps) > 1:
        raise NaptermError("These files were exported from different naps. Replay one at a time.")
    nap = next(iter(naps.values()), None)
    starts = _starts(parts)
    timed = [(at, part) for at, part in zip(starts, parts, strict=True) if at is not None]
    origin = nap.started_at if nap else min((at for at, _ in timed), default=0.0)
    offsets = [0.0 if at is None else round(at - origin, 6) for at in starts]
    placed = list(zip(offsets, parts, strict=True))
    duration_s = max((by_s + part.duration_s for by_s, part in placed), default=0.0)
    beyond_s = duration_s - min(offsets, default=0.0) - LONGEST_S
    if beyond_s > 0 and not to_cut and all(part.duration_s <= LONGEST_S for part in parts):
        raise NaptermError(
            f"These files span more than {LONGEST_DAYS} days, so they are not one nap. "
            "Replay them without --together, or pick the nap with --from and --to."
        )
    warnings = [warning for part in parts for warning in part.warnings]
    spans = sorted((at, at + part.duration_s) for at, part in timed if part.blocks)
    covered = accumulate((end for _, end in spans), max)
    gaps_s = (at - end for (at, _), end in zip(spans[1:], covered, strict=False))
    if not to_cut and (apart_s := max(gaps_s, default=0)) > 60:
        warnings.append(
            f"One file ends {duration(apart_s)} before another begins. "
            "Check that they are from one nap, and that their clocks agree."
        )
    dated = [part.reading for part in parts if part.started_at is not None]
    clocks = {reading.clock for reading in dated}
    return Recording(
        blocks=[samples.shifted(block, by_s) for by_s, part in placed for block in part.blocks],
        duration_s=round(duration_s, 6),
        counts={key: sum(part.counts[key] for part in parts) for key in _COUNTED.values()},
        warnings=warnings,
        started_at=origin if dated else None,
        time_of_day_s=origin % DAY_S if timed and not dated else None,
        nap=nap,
        reading=Reading(
            clock=clocks.pop() if len(clocks) == 1 else Clock.NONE,
            offsets=tuple(sorted(each for reading in dated for each in reading.offsets)),
        ),
    )


def _starts(parts: Sequence[Recording]) -> list[float | None]:
    """Each start on one scale. A time of day goes to the day that puts it nearest the others."""
    dated = [part.started_at for part in parts if part.started_at is not None]
    undated = [part.time_of_day_s for part in parts if part.time_of_day_s is not None]
    if not undated:
        return [part.started_at for part in parts]
    anchor = anchor_of_day_s = undated[0]
    if dated:
        anchor = dated[0]
        local = datetime.fromtimestamp(anchor)
        anchor_of_day_s = local.hour * 3600 + local.minute * 60 + local.second + anchor % 1
    return [
        part.started_at
        if part.time_of_day_s is None
        else anchor + (part.time_of_day_s - anchor_of_day_s + DAY_S / 2) % DAY_S - DAY_S / 2
        for part in parts
    ]
