"""Polar's HRM files: sections in brackets, with heart rates or beat intervals under [HRData]."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

import numpy as np

from napterm.model.samples import Beats, Block, HeartRate
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.wearables import exports
from napterm.recordings.reading import Clock, Reading, Used
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table.columns import Column
from napterm.recordings.table.layout import NO_DELIMITER, Layout
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.text import Batch, opening_lines, read_batches

# Two values of Interval are codes, and not seconds.
_EACH_BEAT, _LAPS_ONLY = 238, 204
_PARAMS = ("date", "starttime", "interval", "startdelay", "smode")
_SWITCHED_ON = ("speed", "cadence", "altitude", "power")
_SECTION = re.compile(r"[\s\"]*\[([^\]]{1,30})\][\s\",;]*")
_FIRST_CELL = re.compile(r"[\s\"]*([^\s,;\"]*)")
_LAYOUT = Layout(NO_DELIMITER, 1, {"heart": Column(0, "HRData", "")})


def _matches(head: bytes) -> bool:
    lines = [line.strip(' \t",;').casefold() for line in opening_lines(head)[:200]]
    keys = ("[hrdata]", "smode", "starttime")
    return "[params]" in lines and any(line.startswith(keys) for line in lines)


def _samples(file: Opened, params: dict[str, str]) -> Iterator[Batch]:
    """The first cell of each line under [HRData]. Fills in `params` on the way there."""
    section, seen = "", False
    for batch in read_batches(file.stream.head, file.stream.chunks()):
        cells = [""] * len(batch.lines)
        for at, line in enumerate(batch.lines):
            if "[" in line and (title := _SECTION.fullmatch(line)):
                section = title[1].casefold()
                if seen and section in ("params", "hrdata"):
                    where = f"line {batch.first + at}"
                    file.warnings.append(f"left out a second recording, which begins at {where}.")
                    yield replace(batch, lines=cells)
                    return
                seen = seen or section == "hrdata"
            elif section == "hrdata":
                cells[at] = _FIRST_CELL.match(line)[1]  # type: ignore[index]
            elif section == "params":
                key, _, value = line.strip(' \t",;').partition("=")
                if key.strip().casefold() in _PARAMS:
                    params[key.strip().casefold()] = value.strip()
        yield replace(batch, lines=cells)


def _read(file: Opened) -> Recording:
    params: dict[str, str] = {}
    series, numbers = exports.Series(1), Numbers()
    for cells in exports.cells_under(file, _LAYOUT, _samples(file, params)):
        series.add(numbers.parse(cells[0]))
    (values,) = series.columns
    interval, delay_ms = Numbers().parse([params.get("interval", ""), params.get("startdelay", "")])
    sound = (values >= 0) & (values < np.inf)
    if interval == _LAPS_ONLY or not values[sound].any():
        raise Unreadable(
            "this Polar file has no heart data under [HRData]. Record with the strap on, and with "
            "the watch set to store R-R intervals or samples."
        )
    if not 0 < interval <= 3600:
        raise Unreadable("its [Params] give no Interval. Add Interval=238 for beats, or seconds.")
    exports.note_skipped(file, (~sound).sum(), "that could not be read")
    block: Block
    if interval == _EACH_BEAT:
        rr_ms = values[sound]
        time_s = (np.cumsum(rr_ms) + (delay_ms if 0 < delay_ms < np.inf else 0)) / 1000
        block, used = Beats(time_s, rr_ms, file.source), [Used("HRData", "beat intervals", "ms")]
    else:
        block = HeartRate(np.flatnonzero(sound) * interval, values[sound], file.source)
        used = [Used("Interval", "time between rows", "s"), Used("HRData", "heart rate", "bpm")]
    if (started_at := _started_at(params)) is not None:
        used.insert(0, Used("Date and StartTime", "start"))
    switches = zip(_SWITCHED_ON, params.get("smode", ""), strict=False)
    left_out = tuple(name for name, switch in switches if switch == "1")
    clock = Clock.NONE if started_at is None else Clock.LOCAL
    return Recording.of([block], started_at, Reading(tuple(used), left_out, clock))


def _started_at(params: dict[str, str]) -> float | None:
    clock, _, tenths = params.get("starttime", "").replace(",", ".").partition(".")
    try:
        moment = f"{params.get('date')} {clock}.{tenths or 0}"
        at = datetime.strptime(moment, "%Y%m%d %H:%M:%S.%f").timestamp()
    except (ValueError, OverflowError):
        return None
    return at if at > 0 else None


FORMAT = Format("Polar HRM", _matches, _read)
