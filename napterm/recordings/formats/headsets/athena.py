"""Notifications captured from a Muse S Athena, one a line: time, characteristic and hex."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from napterm.model import samples
from napterm.model.samples import Block, Eeg, Motion
from napterm.protocols.athena import INPUTS, AthenaDecoder
from napterm.protocols.muse import PAIRS, Channel
from napterm.recordings.format import Format, Opened
from napterm.recordings.reading import Reading, Used
from napterm.recordings.recording import Recording, Unreadable, end_s, quoted
from napterm.recordings.table.time_cells import Stamps
from napterm.recordings.text import opening_text, read_batches
from napterm.wording import counted

_LINE = re.compile(r"(?im)^\d{4}-\d\d-\d\d[T ]\S+\s+273e\w{4}-4c4d-454d-96be-f03bac821358\s")
_CHANNELS = {channel.uuid: channel for channel in Channel}
# Shorter than the 2 s in which a counter can wrap, so that no long gap hides inside a batch.
_BATCH_S = 1.0


def _read(file: Opened) -> Recording:
    leads = _leads(file.channel)
    decoder = AthenaDecoder(file.source, leads)
    blocks: list[Block] = []
    ends_s: dict[type, float] = {}
    origin = 0.0
    for index, arrived in enumerate(_feed(file, decoder)):
        origin = origin if index else arrived
        for block in decoder.take(arrived - origin):
            if samples.first_s(block) <= (before_s := ends_s.get(type(block), -math.inf)):
                block = samples.split(block, before_s)[1]
            if samples.size(block):
                ends_s[type(block)] = samples.last_s(block)
                blocks.append(block)
    if not blocks and not decoder.inputs:
        raise Unreadable("it holds no EEG or motion from a Muse S Athena. Was one streaming?")
    if file.channel is not None and decoder.inputs <= max(leads[0]):
        raise _no_such(file.channel, INPUTS[: decoder.inputs])
    start_s = min(map(samples.first_s, blocks))
    blocks = [samples.shifted(block, -start_s) for block in samples.merged(blocks)]
    runs = [block for block in blocks if isinstance(block, Eeg)]
    if len(runs) > 1:
        lost_s = sum(max(after.start_s - end_s([run]), 0) for run, after in pairwise(runs))
        file.warnings.append(
            f"packets were lost: the EEG has {counted(len(runs) - 1, 'gap')}, "
            f"{lost_s:.2f} s in all."
        )
    return Recording.of(blocks, origin + start_s, _reading(file, blocks, leads, decoder.inputs))


def _reading(
    file: Opened, blocks: list[Block], leads: Sequence[Sequence[int]], inputs: int
) -> Reading:
    kinds = set(map(type, blocks))
    pairs = " or ".join("-".join(INPUTS[at] for at in lead) for lead in leads)
    used = [Used("column 1", "time of arrival")]
    used += [Used(pairs, "raw EEG", "14-bit counts")] * (Eeg in kinds)
    used += [Used("accelerometer", "acceleration", "16-bit counts")] * (Motion in kinds)
    left_out = [INPUTS[at] for at in range(inputs) if not any(at in lead for lead in leads)]
    left_out += ["gyroscope"] * (Motion in kinds) + ["any optical sensors"]
    first = _LINE.search(opening_text(file.stream.head) or "")
    stamps = Stamps("s")
    stamps.parse([first[0].rsplit(None, 1)[0] if first else ""])
    return Reading(tuple(used), tuple(left_out), stamps.clock(), stamps.offsets)


def _leads(wanted: str | None) -> Sequence[Sequence[int]]:
    if wanted is None:
        return PAIRS
    names = re.sub(r"[\s_]", "", wanted.upper()).replace("\N{MINUS SIGN}", "-").split("-")
    if len(names) > 2 or len(set(names) & set(INPUTS)) < len(names):
        raise _no_such(wanted, INPUTS)
    return [[INPUTS.index(name) for name in names]]


def _no_such(wanted: str, inputs: Sequence[str]) -> Unreadable:
    if not inputs:
        return Unreadable("it holds no EEG. Leave out --channel.")
    return Unreadable(
        f"it has no channel {quoted(wanted)}. Give --channel one of {', '.join(inputs)}, "
        "or a pair such as AF7-TP10."
    )


def _feed(file: Opened, decoder: AthenaDecoder) -> Iterator[float]:
    """Feed it every line, and after each batch of them give the Unix time of the last."""
    began = last = -math.inf
    set_back_s, damaged, first_damaged = 0.0, 0, 0
    for batch in read_batches(file.stream.head, file.stream.chunks()):
        for number, line in enumerate(batch.lines, batch.first):
            unread = decoder.unread
            if parsed := _parse(line):
                written, channel, notification = parsed
                if written + set_back_s < last - _BATCH_S:
                    if not set_back_s:
                        file.warnings.append(
                            f"its clock goes back at line {number}. Kept the lines in their order."
                        )
                    set_back_s = last - written
                if written + set_back_s >= began + _BATCH_S:
                    if last > -math.inf:
                        yield last
                    began = written + set_back_s
                last = written + set_back_s
                if channel:
                    decoder.feed(channel, notification)
            if decoder.unread > unread or (not parsed and line.strip()):
                damaged, first_damaged = damaged + 1, first_damaged or number
    if last > -math.inf:
        yield last
    if damaged:
        file.warnings.append(
            f"skipped all or part of {counted(damaged, 'line')}, cut off or not understood. "
            f"The first is line {first_damaged}."
        )


def _parse(line: str) -> tuple[float, Channel | None, bytes] | None:
    try:
        when, uuid, digits = line.rsplit(None, 2)
        written = datetime.fromisoformat(when.strip()).timestamp()
        return written, _CHANNELS.get(uuid.lower()), bytes.fromhex(digits)
    except (ValueError, OverflowError):
        return None


FORMAT = Format(
    "Muse S Athena capture",
    lambda head: _LINE.search(opening_text(head) or ""),
    _read,
    on_trunk=False,
)
