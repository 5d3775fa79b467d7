"""Reads a text table as a recording, given a way to find its layout."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from napterm.model import samples
from napterm.model.samples import (
    Bands,
    Beats,
    Block,
    Button,
    Contact,
    Floats,
    HeartRate,
    Motion,
    Taps,
)
from napterm.protocols.thinkgear import contact_quality
from napterm.recordings.format import Format, Opened
from napterm.recordings.reading import Reading, Used
from napterm.recordings.recording import Recording, Unreadable, count_samples, end_s
from napterm.recordings.spreadsheet import source_from
from napterm.recordings.table import units
from napterm.recordings.table.account import account
from napterm.recordings.table.columns import KINDS
from napterm.recordings.table.find_layout import HEADER_WITHIN_LINES, find_layout
from napterm.recordings.table.layout import Dialect, Layout, as_header
from napterm.recordings.table.order import in_order
from napterm.recordings.table.rows import Rows
from napterm.recordings.table.skipped import Skipped
from napterm.recordings.table.time_axis import Timeline, check_span, make_timeline
from napterm.recordings.text import Batch, opening_lines, read_batches
from napterm.wording import counted

_MOST_SOURCES = 64


def table_format(
    name: str, dialect: Dialect, hint: str, owns: Callable[[Layout], object]
) -> Format:
    """A format that is known by its header: a line with the pattern `hint`, which it `owns`."""
    hinted = re.compile(hint, re.IGNORECASE).search

    def matches(head: bytes) -> bool:
        lines = filter(hinted, opening_lines(head)[:HEADER_WITHIN_LINES])
        # A dialect may take away so many columns that the line no longer passes for a header.
        headers = (as_header(line, dialect) or as_header(line) for line in lines)
        return any(header and owns(header) for header in headers)

    return Format(name, matches, partial(read_table, partial(find_layout, dialect=dialect)))


def read_table(layout_of: Callable[[list[str]], Layout], file: Opened) -> Recording:
    """`layout_of` gets the file's first lines."""
    source, warnings = file.source, file.warnings
    rows, opening = _read_rows(read_batches(file.stream.head, file.stream.chunks()), layout_of)
    warnings += rows.layout.warnings + rows.finish()
    timeline = _timeline(rows, warnings)
    untimed = rows.lines[np.isnan(timeline.time_s)]
    warnings += Skipped("with an impossible time").add(untimed).warnings()
    read: list[Block] = []
    passed: list[Block] = []
    problems: list[Unreadable] = []
    found: dict[str, str | None] = {}
    for kind in rows.layout.kinds:
        try:
            for whole, valid in _blocks(kind, rows, timeline.time_s, source, warnings, found):
                found.setdefault(kind, None)
                read.append(whole)
                passed.append(valid)
        except Unreadable as problem:
            problems.append(problem)
    if problems and not read:
        raise Unreadable(str(problems[0]), problems[0].line or max(rows.layout.skip, 1))
    warnings += [f"{problem} That column was left out." for problem in problems]
    layout = rows.layout
    time = [Used(layout.date.name, "date")] if layout.date and rows.dated else []
    time += [Used(layout.time.name, "time", timeline.unit)] if layout.time else []
    return Recording(
        blocks=[block for block in passed if samples.size(block)],
        duration_s=end_s(read),
        counts=count_samples(read),
        started_at=timeline.started_at,
        time_of_day_s=timeline.time_of_day_s,
        reading=Reading(
            *account(layout, found, time, opening),
            timeline.clock,
            rows.stamps.offsets,
            timeline.possible_starts,
        ),
    )


def _read_rows(
    batches: Iterator[Batch], layout_of: Callable[[list[str]], Layout]
) -> tuple[Rows, list[str]]:
    """All the rows, and the file's first lines."""
    opening: list[Batch] = []
    for batch in batches:
        opening.append(batch)
        if batch.first + len(batch.lines) > HEADER_WITHIN_LINES:
            break
    lines = [line for batch in opening for line in batch.lines]
    layout = layout_of(lines)
    rows = Rows(layout)
    check_at = 20_000
    for batch in chain(opening, batches):
        rows.add(batch.below(layout.skip))
        if len(rows.sources) > _MOST_SOURCES:
            raise Unreadable(f"it names more than {_MOST_SOURCES} sources.", batch.first)
        if len(rows.lines) > check_at:  # so that a long file past the limits is refused early
            check_at *= 2
            _timeline(rows, [])
    return rows, lines


def _timeline(rows: Rows, warnings: list[str]) -> Timeline:
    if rows.layout.time:
        return make_timeline(rows, rows.layout.time, warnings)
    try:
        rr_ms = units.to_ms(rows.columns["rr"], rows.layout.columns["rr"])
    except Unreadable as problem:
        raise Unreadable(str(problem), int(rows.lines[0])) from None
    time_s = np.round(np.nancumsum(rr_ms) / 1000, 6)
    check_span(np.append(0, time_s), np.append(rows.lines[0], rows.lines))
    return Timeline(time_s)


def _blocks(
    kind: str,
    rows: Rows,
    time_s: Floats,
    source: str,
    warnings: list[str],
    found: dict[str, str | None],
) -> Iterator[tuple[Block, Block]]:
    """For each source, all of one kind's samples, and those that the sensor did not disown.

    Notes in `found` the unit that they turned out to be in.
    """
    roles, columns, layout = KINDS[kind], rows.columns, rows.layout
    present = ~np.isnan(columns[roles[0]]) & ~np.isnan(time_s)
    if not present.any():
        return
    has = slice(None) if present.all() else present  # a slice copies nothing
    time_s, values = time_s[has], np.column_stack([columns[role][has] for role in roles])
    if layout.exact:
        codes = columns["source"][has] if rows.sources else np.zeros(len(time_s))
        for name, code in rows.sources.items() or [(source, 0)]:
            own = np.flatnonzero(codes == code)
            own = own[np.argsort(time_s[own], kind="stable")]
            block = _block(kind, time_s[own], values[own], source_from(name))
            if isinstance(block, Motion):
                block = replace(block, gravity=layout.columns["x"].role == "x")
            yield block, block
        return
    if kind == "taps":
        for block in (Taps(np.unique(time_s[values[:, 0] > 0]), source), _button(time_s, source)):
            yield block, block
        return
    if kind == "motion":
        units.check_accelerometer(layout.columns["x"], source)
    values, found[kind] = units.converted(kind, values, layout.columns[roles[0]], warnings)
    order: NDArray[np.intp] | slice = slice(None)
    if layout.time:
        time_s, order = in_order(time_s, values, rows.lines[has], warnings)
    whole = valid = _block(kind, time_s, values[order], source)
    if isinstance(whole, Bands) and "poor_signal" in columns:
        poor = columns["poor_signal"][has][order]
        known = np.isfinite(poor)
        contact = Contact(time_s[known], contact_quality(poor[known]), "eeg", source)
        yield contact, contact
    blocked = columns.get("blocked") if kind == "beats" else None
    if blocked is not None and (bad := blocked[has][order] > 0).any():
        beats = counted(int(bad.sum()), "beat")
        warnings.append(f"left out {beats} that the sensor marked as blocked.")
        valid = _block(kind, time_s[~bad], values[order][~bad], source)
    yield whole, valid


def _button(rows_s: Floats, source: str) -> Button:
    """A table of presses has a button that works from its start to its last row."""
    last_s = rows_s.max()
    time_s = np.append(np.arange(0, last_s, samples.BUTTON_EVERY_S), last_s)
    return Button(time_s, np.full(len(time_s), samples.UP), source)


def _block(kind: str, time_s: Floats, values: Floats, source: str) -> Block:
    match kind:
        case "heart_rate":
            return HeartRate(time_s, values[:, 0], source)
        case "beats":
            return Beats(time_s, values[:, 0], source)
        case "motion":
            return Motion(time_s, values, source, units.has_gravity(values))
        case "heart_contact" | "eeg_contact":
            return Contact(time_s, values[:, 0], "eeg" if "eeg" in kind else "heart", source)
        case "taps":
            return Taps(time_s[values[:, 0] > 0], source)
        case "button":
            return Button(time_s, values[:, 0], source)
    return Bands(time_s, values, KINDS[kind], source)
