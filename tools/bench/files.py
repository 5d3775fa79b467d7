"""Parsing and replaying recordings."""

import json
import tracemalloc
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path

import numpy as np

from napterm.cli import main
from napterm.model.bands import FIVE_BANDS
from napterm.protocols.thinkgear import read_capture
from napterm.recordings.read import read_recording
from napterm.sources.simulated_sleeper import SimulatedSleeper
from tools.bedside import Bedside
from tools.bench.baselines import parse_plainly
from tools.bench.rows import Row, medians, timed, times_baseline

# Each kind's columns, the seconds between its rows, and its usual values.
_TABLES = {
    "heart rate": (("bpm",), 1, (62,)),
    "beats": (("rr_ms",), 1, (1000,)),
    "band powers": (FIVE_BANDS, 30, (50, 10, 8, 3, 4)),
}


def measure(bedside: Bedside) -> Iterator[Row]:
    sleeper = SimulatedSleeper()
    hour = b"".join(sleeper.next_second().thinkgear for _ in range(3600))
    capture = bedside.folder / "hour.bin"
    capture.write_bytes(hour)
    chunks = [hour[start : start + 2**20] for start in range(0, len(hour), 2**20)]
    plain_s, bulk_s, replay_s = medians(
        5,
        lambda: timed(lambda: parse_plainly(hour)),
        lambda: timed(lambda: read_capture(chunks, "")),
        lambda: timed(lambda: bedside.run("replay", *_to_the_end(60), str(capture))),
    )
    yield times_baseline("Parsing an hour of ThinkGear bytes", bulk_s, "plain parser", plain_s, 0.1)
    yield times_baseline("Replaying that hour, with start-up", replay_s, "plain parser", plain_s, 1)

    for kind in _TABLES:
        paths = {hours: _write_table(bedside.folder, kind, hours) for hours in (1, 10)}
        one_s, ten_s = medians(5, *(partial(_replay_s, p, 60 * h) for h, p in paths.items()))
        speed = 3600 / one_s
        figure = f"{one_s * 1000:.0f} ms, {speed:,.0f} x"
        yield Row(f"Replaying an hour of {kind}", figure, "real time", "5,000 x", speed >= 5000)
        yield times_baseline(f"Replaying ten hours of {kind}", ten_s, "one hour", one_s, 12)

    tracks = [_write_track(bedside.folder, hours) for hours in (1, 10)]
    one_s, ten_s = medians(5, *(partial(timed, partial(read_recording, str(p))) for p in tracks))
    yield times_baseline("Reading ten hours of TCX", ten_s, "one hour", one_s, 12)
    yield from _raw_text(bedside.folder)


def _raw_text(folder: Path) -> Iterator[Row]:
    """A nap of OpenBCI text, and ten times as much."""
    paths = [str(_write_openbci(folder, minutes)) for minutes in (20, 200)]
    one_s, ten_s = medians(3, *(partial(timed, partial(read_recording, path)) for path in paths))
    speed = 20 * 60 / one_s
    figure = f"{one_s:.1f} s, {speed:,.0f} x"
    yield Row("Reading 20 minutes of OpenBCI text", figure, "real time", "300 x", speed >= 300)
    yield times_baseline("Reading 200 minutes of OpenBCI text", ten_s, "20 minutes", one_s, 12)
    one, ten = (_peak_bytes(path) for path in paths)
    figure = f"{ten / 1e6:.0f} MB, {ten / one:.1f} x"
    yield Row("Memory for those 200 minutes", figure, "20 minutes", "12 x", ten <= 12 * one)
    for path in paths:
        Path(path).unlink()


def _peak_bytes(path: str) -> int:
    tracemalloc.start()
    read_recording(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _write_openbci(folder: Path, minutes: int) -> Path:
    """Eight channels at 250 Hz, in the 25 columns of the GUI's version 6."""
    channels = [f"EXG Channel {n}" for n in range(8)] + [f"Accel Channel {n}" for n in range(3)]
    names = ["Sample Index", *channels, *["Other"] * 10, "Timestamp", "Marker", "Formatted"]
    microvolts = 20_000 + np.random.default_rng(0).normal(0, 5, (256 * 60, 8)).cumsum(axis=0)
    rest = "0.030, 0.116, 0.990" + ", 0.0" * 10
    rows = [
        f"{n % 256}.0, {', '.join(f'{value:.2f}' for value in values)}, {rest}"
        for n, values in enumerate(microvolts)
    ]
    path = folder / f"OpenBCI {minutes}.txt"
    with path.open("w") as file:
        file.write(f"%OpenBCI Raw EXG Data\n%Sample Rate = 250 Hz\n{', '.join(names)}\n")
        file.writelines(
            f"{rows[n % len(rows)]}, {1.7e9 + n // 10 / 25:.3f}, 0.0, 2023-11-14 22:13:20.000\n"
            for n in range(minutes * 60 * 250)
        )
    return path


def _to_the_end(minutes: int) -> list[str]:
    """No alarm may cut the work short."""
    return [
        "--json",
        "--no-smart-wake",
        "--wake-window=0",
        f"--nap={minutes}",
        f"--limit={minutes}",
    ]


def _replay_s(path: Path, minutes: int) -> float:
    with redirect_stdout(StringIO()) as printed:
        took_s = timed(lambda: main(["replay", *_to_the_end(minutes), str(path)]))
    assert json.loads(printed.getvalue())["alarm_s"] == minutes * 60
    return took_s


def _write_table(folder: Path, kind: str, hours: int) -> Path:
    names, every_s, usual = _TABLES[kind]
    time_s = np.arange(every_s, hours * 3600 + 1, every_s)
    values = usual * np.random.default_rng(0).lognormal(0, 0.05, (len(time_s), len(names)))
    path = folder / f"{kind} {hours}.csv"
    header = ",".join(["time_s", *names])
    np.savetxt(path, np.column_stack([time_s, values]), "%.6g", ",", header=header, comments="")
    return path


def _write_track(folder: Path, hours: int) -> Path:
    times = np.datetime64("2025-03-04T13:00:00") + np.arange(hours * 3600)
    pulses = np.random.default_rng(0).integers(58, 66, len(times))
    points = "".join(
        f"<Trackpoint><Time>{at}Z</Time><HeartRateBpm><Value>{bpm}</Value></HeartRateBpm>"
        "</Trackpoint>\n"
        for at, bpm in zip(times, pulses, strict=True)
    )
    path = folder / f"{hours}.tcx"
    path.write_text(f"<TrainingCenterDatabase><Track>{points}</Track></TrainingCenterDatabase>")
    return path
