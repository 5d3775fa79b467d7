"""Reads a table of samples."""

import numpy as np

from napterm.model.bands import FIVE_BANDS
from napterm.model.samples import Bands, Beats, Block, HeartRate
from napterm.recordings.recording import Recording, Unreadable, count_samples, end_s
from napterm.recordings.stream import Stream


def read_table(stream: Stream, source: str, warnings: list[str]) -> Recording:
    header, *lines = b"".join(stream.chunks()).decode(errors="replace").splitlines()
    try:
        rows = np.loadtxt(lines, delimiter=",", ndmin=2)
    except ValueError as error:
        raise Unreadable(str(error)) from None
    time_s = rows[:, 0] - (0 if 0 <= rows[0, 0] < 60 else rows[0, 0])
    block: Block
    if header == "time_s,bpm":
        block = HeartRate(time_s, rows[:, 1], source)
    elif header == "time_s,rr_ms":
        block = Beats(time_s, rows[:, 1], source)
    elif header == ",".join(("time_s", *FIVE_BANDS)):
        block = Bands(time_s, rows[:, 1:], FIVE_BANDS, source)
    else:
        raise Unreadable("its columns are not known.", 1)
    return Recording([block], end_s([block]), count_samples([block]))
