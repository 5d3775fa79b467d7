"""Fitbit's heart rate as JSON: a day from the account's export, or from its web API."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from napterm.model.samples import HeartRate
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.nested import json_objects, opening
from napterm.recordings.formats.wearables import exports
from napterm.recordings.reading import Clock, Reading, Used
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table import clocks

_NO_PULSE = (
    "this is from Fitbit, but holds no heart rate within a day. "
    "Give the export's heart_rate-YYYY-MM-DD.json for the day of the nap."
)
_DATASET = r'"dataset"\s*:\s*\['


def _matches(head: bytes) -> object:
    text = opening(head)
    if re.match(r"\s*\[\s*\{", text):
        return '"dateTime"' in text[:500] and '"value"' in text[:500]
    return re.match(r'\s*\{\s*"activities-heart', text)


def _read(file: Opened) -> Recording:
    text = opening(file.stream.head)
    return _exported(file) if text.lstrip().startswith("[") else _intraday(file, text)


def _exported(file: Opened) -> Recording:
    series, dates = exports.Series(3), exports.Dates(month_first=True)
    for items in exports.in_batches(json_objects(file)):
        values = [_as_object(item.get("value")) for item in items]
        series.add(
            dates.unix_s([str(each.get("dateTime")) for each in items]),
            exports.numbers(value.get("bpm") for value in values),
            exports.numbers(value.get("confidence") for value in values),
        )
    time_s, bpm, confidence = series.columns
    used = (Used("dateTime", "time"), Used("bpm", "heart rate", "bpm"))
    reading = Reading((*used, Used("confidence", "signal quality")), clock=Clock.UTC)
    whole = exports.pulse(file, time_s, bpm)
    recording = exports.dated([whole], reading, _NO_PULSE)
    exports.note_skipped(file, np.isnan(bpm).sum(), "with no value")
    sure = np.isin(whole.time_s, time_s[confidence != 0])
    if not sure.any():
        file.warnings.append("Fitbit gives each of these readings a confidence of 0.")
        return recording
    exports.note_skipped(file, (~sure).sum(), "with a confidence of 0")
    kept = HeartRate(
        np.round(whole.time_s[sure] - whole.time_s[0], 3), whole.bpm[sure], file.source
    )
    return replace(recording, blocks=[kept])


def _as_object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _intraday(file: Opened, text: str) -> Recording:
    """The web API gives the date once, and times on the wearer's clock."""
    day = re.search(r'"dateTime"\s*:\s*"(\d{4}-\d\d-\d\d)"', text)
    if not (day and re.search(_DATASET, text)):
        raise Unreadable(_NO_PULSE)
    series, dates = exports.Series(2), exports.Dates(month_first=True)
    for items in exports.in_batches(json_objects(file, _DATASET)):
        series.add(
            dates.unix_s([f"{day[1]} {item.get('time')}" for item in items]),
            exports.numbers(item.get("value") for item in items),
        )
    wall = exports.pulse(file, *series.columns)
    if len(wall.time_s):
        wall = exports.pulse(file, clocks.from_local(wall.time_s), wall.bpm)
    used = (Used("time", "time"), Used("value", "heart rate", "bpm"))
    return exports.dated([wall], Reading(used, clock=Clock.LOCAL), _NO_PULSE)


FORMAT = Format("Fitbit JSON", _matches, _read)
