"""Writes one headset's raw EEG as EDF+."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from napterm.model.naps import NapRecord
from napterm.model.samples import Eeg
from napterm.recordings.formats.edf import CLIP_NOTE, EQUIPMENT, GAP_NOTE, SOURCE_NOTE
from napterm.recordings.spreadsheet import source_cell

_LEAST, _MOST = -32768, 32767
_FINEST = 1 << 14  # a headset's step is a whole number over a power of two
Range = tuple[int, int]


def write_edf(runs: Sequence[Eeg], record: NapRecord, file: BinaryIO) -> None:
    """`runs` share a source and a rate. The file begins when the nap did.

    Many programs refuse discontinuous EDF+, so gaps are filled with zeros and annotated instead.
    """
    import edfio

    rate_hz, clip_uv = runs[0].rate_hz, runs[0].clip_uv
    rate = Fraction(rate_hz).limit_denominator(100)  # a record of whole seconds and whole samples
    placed = sorted(
        ((max(round(run.start_s * rate_hz), 0), run) for run in runs), key=lambda p: p[0]
    )
    end = max(first + len(run.microvolts) for first, run in placed)
    physical, digital = _ranges(runs)
    gain = (physical[1] - physical[0]) / (digital[1] - digital[0])
    counts = np.zeros(math.ceil(end / rate.numerator) * rate.numerator, np.int16)
    gaps, filled = [], 0
    for first, run in placed:
        exact = (np.nan_to_num(run.microvolts).astype(np.float64) - physical[0]) / gain + digital[0]
        counts[first : first + len(exact)] = np.clip(np.rint(exact), *digital)
        gaps.append((filled, first))
        filled = max(filled, first + len(exact))
    notes = [
        edfio.EdfAnnotation(round(start / rate_hz, 6), round((stop - start) / rate_hz, 6), GAP_NOTE)
        for start, stop in [*gaps, (filled, len(counts))]
        if stop > start
    ]
    notes.append(edfio.EdfAnnotation(0, None, SOURCE_NOTE + source_cell(runs[0].source)))
    if clip_uv is not None:
        notes.append(edfio.EdfAnnotation(0, None, f"{CLIP_NOTE}{float(clip_uv)!r}"))
    signal = edfio.EdfSignal.from_digital(
        counts,
        float(rate),
        label="EEG",
        physical_dimension="uV",
        physical_range=physical,
        digital_range=digital,
    )
    start = datetime(1970, 1, 1) + timedelta(seconds=int(record.started_at) + record.utc_offset_s)
    day = start.date() if 1985 <= start.year <= 2084 else None  # the years that EDF can hold
    edfio.Edf(
        [signal],
        recording=edfio.Recording(startdate=day, equipment_code=EQUIPMENT),
        starttime=start.time(),
        data_record_duration=rate.denominator,
        annotations=notes,
    ).write(file)  # type: ignore[arg-type]


def _ranges(runs: Sequence[Eeg]) -> tuple[Range, Range]:
    """The physical and digital range: in the headset's own counts if they fit, else in 16 bits."""
    levels = np.unique(np.concatenate([np.unique(run.microvolts) for run in runs]))
    levels = levels[np.isfinite(levels)]
    peak_uv = max(float(np.abs(levels).max(initial=1)), runs[0].clip_uv or 0)
    if step := _count_uv(levels):
        # Whole microvolts at both ends keep the step exact in the header's eight characters.
        multiple = math.ceil(peak_uv / step.numerator)
        top_uv, top = multiple * step.numerator, multiple * step.denominator
        if top <= _MOST and top_uv < 10**7:
            return (-top_uv, top_uv), (-top, top)
    top_uv = min(math.ceil(peak_uv), 10**7 - 1)
    return (-top_uv, top_uv), (_LEAST, _MOST)


def _count_uv(levels: NDArray[np.float32]) -> Fraction | None:
    """The largest step of which every value is a whole multiple, if that is a short fraction."""
    parts = levels.astype(np.float64) * _FINEST
    if np.any(parts % 1):
        return None
    return Fraction(math.gcd(*map(int, parts)) or _FINEST, _FINEST)
