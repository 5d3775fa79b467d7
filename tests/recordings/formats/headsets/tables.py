import gzip
from pathlib import Path

import numpy as np

from napterm.model.samples import Eeg

INPUTS = Path(__file__).parent / "inputs"
START = 1_741_093_800


def text_of(name):
    data = (INPUTS / name).read_bytes()
    return (gzip.decompress(data) if name.endswith(".gz") else data).decode().replace("\r", "")


def of_kind(recording, kind):
    return [block for block in recording.blocks if isinstance(block, kind)]


def runs(recording):
    return [(round(run.start_s, 2), len(run.microvolts)) for run in of_kind(recording, Eeg)]


def eeg_columns(recording):
    return [each.column for each in recording.reading.used if each.meaning == "raw EEG"]


def brain(count, seed=0):
    noise = np.random.default_rng(seed).normal(0, 8, count + 19)
    return np.convolve(noise, 0.8 ** np.arange(20), "valid")


def table(header, *columns, mark=","):
    rows = np.column_stack(columns).tolist()
    return header + "\n" + "".join(mark.join(f"{v:.14g}" for v in row) + "\n" for row in rows)
