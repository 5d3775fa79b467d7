"""The heart rate in a workout's track: Garmin's TCX, and GPX."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.nested import opening
from napterm.recordings.formats.wearables import exports
from napterm.recordings.formats.xml_text import elements
from napterm.recordings.reading import Clock, Reading, Used
from napterm.recordings.recording import Recording
from napterm.recordings.table import clocks
from napterm.recordings.table.numbers import Numbers

# Each maker puts GPX's heart rate in an extension of its own.
_PULSE = re.compile(r"heartratebpm(?:/value)?|extensions/(?:.*/)?(?:hr|heart_?rate(?:bpm)?)")
_NO_PULSE = (
    "this track holds no heart rate. Record with the heart sensor on, or export the original FIT."
)


def _has_root(name: str) -> Callable[[bytes], object]:
    def matches(head: bytes) -> object:
        text = opening(head).lstrip()
        return text.startswith("<") and re.search(rf"<(?:!DOCTYPE\s+|[\w.-]+:)?{name}[\s>]", text)

    return matches


def _read(time_name: str, pulse_name: str, file: Opened) -> Recording:
    series, dates, others = exports.Series(2), exports.Dates(), set[str]()
    for points in exports.in_batches(elements(file, ("trackpoint", "trkpt"))):
        paths = {path for point in points for path in point}
        pulses = sorted(filter(_PULSE.fullmatch, paths))[:4]
        if len(others) < 20:
            others |= {path.rpartition("/")[2] for path in paths - {"time", *pulses}}
        series.add(
            dates.unix_s([point.get("time", "") for point in points]),
            Numbers().parse([next(filter(None, map(each.get, pulses)), "") for each in points]),
        )
    time_s, bpm = series.columns
    clock = dates.stamps.clock()
    if clock is Clock.LOCAL and (known := exports.is_dated(time_s)).any():
        time_s = clocks.from_local(np.where(known, time_s, np.nan))
    reading = Reading(
        (Used(time_name, "time"), Used(pulse_name, "heart rate", "bpm")),
        tuple(sorted(others)[:20]),
        clock,
        dates.stamps.offsets,
    )
    return exports.dated([exports.pulse(file, time_s, bpm)], reading, _NO_PULSE)


TCX = Format("TCX", _has_root("TrainingCenterDatabase"), partial(_read, "Time", "HeartRateBpm"))
GPX = Format("GPX", _has_root("gpx"), partial(_read, "time", "hr"))
