"""What a table's content suggests where its names do not: its times, or what it is instead."""

import re
from dataclasses import replace

import numpy as np

from napterm.model.numbers import DAY_S
from napterm.recordings import plausible
from napterm.recordings.table.clocks import unix_unit
from napterm.recordings.table.columns import Column
from napterm.recordings.table.layout import Layout, split_cells
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.table.time_cells import Form, Stamps
from napterm.recordings.waveform import is_wave

_DAILY = f"{plausible.a_summary(DAY_S)}. {plausible.SUMMARY_CURE}"
A_SUMMARY = f"this is {_DAILY}"
DATE_ALONE = re.compile(
    r"[\s\"']*(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2})[\s\"']*"
)
_HEART = "Export heart rate, beat intervals, acceleration or EEG instead."
_OTHER_SIGNALS = {
    "sleep ?(?:stage|score|level|duration)|deep sleep|light sleep|asleep|hypnogram": (
        f"another app's verdict on sleep, with no signal in it. {_HEART}"
    ),
    "rmssd|sdnn|hrv|resting|average|avg": f"a summary. {plausible.SUMMARY_CURE}",
    "ecg|ekg|mlii|lead i+": f"an ECG. {plausible.WAVE_CURE}",
    "ppg|pleth|bvp|ambient|ir|infrared": f"a pulse wave. {plausible.WAVE_CURE}",
    "resp|rsp|respiration|respiratory|breath|breathing|airflow": f"breathing. {_HEART}",
    "gyro|gyroscope|dps|rad s|magnetometer|gauss": (
        "rotation or a compass. Export acceleration instead."
    ),
    "steps?|calories|distance": f"a record of steps or activity. {_HEART}",
    "temp|temperature": f"temperature. {_HEART}",
    "eda|gsr": f"skin conductance. {_HEART}",
    "sp ?o2|oxygen": f"blood oxygen. {_HEART}",
}
_NOT_WHEN_MEASURED = re.compile(r"(?i)creat|updat|modif|sync|upload|export|end|stop")
_SAMPLE_ROWS = 200


def with_unnamed_time(layout: Layout, lines: list[str]) -> Layout:
    """Timed by a column of dates, times of day, Unix times or beats' times, by any name."""
    rows = [split_cells(line, layout.delimiter) for line in lines[layout.skip :][:_SAMPLE_ROWS]]
    taken = {column.index for column in layout.columns.values()}
    cells = [[row[at] for row in rows if at < len(row)] for at in range(min(layout.width, 256))]
    beats = cells[layout.columns["rr"].index] if "rr" in layout.columns else []
    found = [
        Column(index, name.strip(), "other_time", "UTC" if re.search("(?i)utc|gmt", name) else None)
        for index, name in enumerate(layout.names[:256])
        if index not in taken and (_are_times(cells[index]) or _rise_by(cells[index], beats))
    ]
    best = min(found, key=lambda each: bool(_NOT_WHEN_MEASURED.search(each.name)), default=None)
    return replace(layout, time=best)


def _are_times(cells: list[str]) -> bool:
    if len(cells) < 2 or len(set(cells)) < len(cells) * 0.8:
        return False
    stamps = Stamps("s")
    times = np.minimum(*stamps.parse(cells))
    if np.isfinite(times).mean() < 0.8:
        return False
    if stamps.form is not Form.NUMBER:
        return True
    rising = np.mean(np.diff(times[np.isfinite(times)]) > 0)
    return bool(unix_unit(float(np.median(times[np.isfinite(times)])))) and not 0.1 < rising < 0.9


def _rise_by(cells: list[str], beats: list[str]) -> bool:
    """Whether most steps are the beat that they end, to within rounding, in s or ms."""
    if not 20 <= len(cells) == len(beats):
        return False
    times, rr = Numbers().parse(cells), Numbers().parse(beats)
    sound = np.isfinite(times) & np.isfinite(rr)
    steps, rr = np.diff(times[sound]), rr[sound][1:]
    fits = (np.abs(steps * scale - rr) < 0.003 * rr for scale in (1, 1000))
    return len(set(steps.round(3))) > 3 and any(fit.mean() > 0.6 for fit in fits)


def is_daily(lines: list[str]) -> bool:
    """Whether the rows have a date each, all different, and no time."""
    rows = [line for line in lines[:_SAMPLE_ROWS] if re.search(r"\d", line)]
    dates = {
        next(filter(DATE_ALONE.fullmatch, re.split(r"[,;\t|]", line[:1000])), None) for line in rows
    }
    return len(dates - {None}) > max(len(rows) * 0.7, 1)


def seems_to_be(header: str, lines: list[str]) -> str | None:
    """What a table is that napterm has no use for, and what to export instead."""
    if is_daily(lines):
        return _DAILY
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[\W_]+", " ", header).casefold()
    for words, what in _OTHER_SIGNALS.items():
        if re.search(rf"\b(?:{words})\d*\b", text):
            return what
    return f"{plausible.WAVE}. {plausible.WAVE_CURE}" if ends_in_a_wave(lines) else None


def ends_in_a_wave(lines: list[str]) -> bool:
    lasts = (re.search(r"(-?\d+(?:\.\d+)?)[\s\",;]*$", line[-40:]) for line in lines[:40_000])
    return is_wave(np.array([float(last[1]) for last in lasts if last]))
