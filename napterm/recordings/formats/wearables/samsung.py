"""Samsung Health's table of heart rates, and the JSON files that hold each hour's minutes."""

import re
from dataclasses import replace

import numpy as np

from napterm.model.samples import Floats
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.nested import json_objects, opening
from napterm.recordings.formats.wearables import exports
from napterm.recordings.reading import Clock, Reading, Used, offsets_of
from napterm.recordings.recording import Recording, Unreadable, quoted
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.text import opening_lines
from napterm.wording import counted

_TABLE = re.compile(r"\bcom\.samsung\.s?health\.[\w.]+")
_OTHER_TIMES_AND_SIGNALS = ("create_time", "update_time", "end_time", "min", "max")
_LONGEST_READING_S = 600
_FINER = (
    "The finer values are in the JSON files named under binning_data, in the export's jsons "
    "folder. Replay them with --together, and pick the nap with --from."
)
_NO_PULSE = "it holds no heart rate. Give com.samsung.shealth.tracker.heart_rate.*.csv."


def _table_name(head: bytes) -> re.Match[str] | None:
    titles = (_TABLE.match(line.lstrip("\" '")) for line in opening_lines(head)[:20])
    return next(filter(None, titles), None)


def _is_table(head: bytes) -> object:
    named = "com.samsung.health.heart_rate.start_time"
    return _table_name(head) or any(named in line for line in opening_lines(head)[:20])


def _read_table(file: Opened) -> Recording:
    if not (layout := exports.header_with(file.stream.head, "start_time", "heart_rate")):
        name = _table_name(file.stream.head)
        if not name or name[0].endswith("heart_rate"):
            raise Unreadable("its header lacks start_time or heart_rate. Export it again.")
        raise Unreadable(f"this is Samsung Health's {quoted(name[0])}, and {_NO_PULSE}")
    columns = layout.columns
    series, starts, ends, rates = exports.Series(4), exports.Dates(), exports.Dates(), Numbers()
    needed = {role: columns[role] for role in ("start_time", "heart_rate")}
    for cells in exports.cells_under(file, replace(layout, columns=needed)):
        start, bpm, end, binned, offset = (
            cells[columns[role].index] if role in columns else [""] * len(cells[0])
            for role in ("start_time", "heart_rate", "end_time", "binning_data", "time_offset")
        )
        start_s, end_s = starts.unix_s(start), ends.unix_s(end)
        summary = np.where(
            exports.is_dated(end_s),
            end_s > start_s + _LONGEST_READING_S,
            [bool(cell.strip()) for cell in binned],
        )
        series.add(start_s, rates.parse(bpm), summary, exports.offsets_s(offset))
    time_s, rate, summed, offset_s = series.columns
    single = (summed == 0) | ~exports.is_dated(time_s)
    block = exports.pulse(file, time_s[single], rate[single])
    exports.note_skipped(file, np.isnan(rate[single]).sum(), "with no value")
    if starts.guessed:
        file.warnings.append("took its dates as day first. If that is wrong, give the original.")
    if count := int((~single).sum()):
        if not _has_a_run(block.time_s):
            raise Unreadable(f"Samsung's one value an hour cannot time a nap. {_FINER}")
        file.warnings.append(f"left out {counted(count, 'hourly summary row')}. {_FINER}")
    meanings = {"start_time": "time", "time_offset": "time zone"}
    used = [Used(columns[role].name, what) for role, what in meanings.items() if role in columns]
    reading = Reading(
        (*used, Used(columns["heart_rate"].name, "heart rate", "bpm")),
        tuple(columns[role].name for role in _OTHER_TIMES_AND_SIGNALS if role in columns),
        Clock.UTC,
        offsets_of(time_s, offset_s),
    )
    return exports.dated([block], reading, "there are no heart rates under this header.")


def _has_a_run(time_s: Floats) -> bool:
    """Whether there is more than the odd measurement by hand: ten within two hours."""
    return bool(np.any(time_s[9:] - time_s[:-9] < 7200))


def _is_json(head: bytes) -> object:
    text = opening(head)
    return re.match(r"\s*\[\s*\{", text) and all(
        re.search(rf'"{key}"\s*:\s*{value}', text)
        for key, value in (("start_time", r"\d{13}"), ("heart_rate", r"\d"))
    )


def _read_json(file: Opened) -> Recording:
    series, others = exports.Series(2), set[str]()
    for items in exports.in_batches(json_objects(file)):
        others = others or {key[:40] for item in items for key in item}
        series.add(
            exports.numbers(item.get("start_time") for item in items) / 1000,
            exports.numbers(item.get("heart_rate") for item in items),
        )
    reading = Reading(
        (Used("start_time", "time", "Unix ms"), Used("heart_rate", "heart rate", "bpm")),
        tuple(sorted(others - {"start_time", "heart_rate"})[:20]),
        Clock.UTC,
    )
    return exports.dated([exports.pulse(file, *series.columns)], reading, _NO_PULSE)


TABLE = Format("Samsung Health table", _is_table, _read_table)
JSON = Format("Samsung Health JSON", _is_json, _read_json)
