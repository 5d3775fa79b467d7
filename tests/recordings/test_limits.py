"""Whatever is given, the only failure is a message."""

import gzip
import random
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.recordings import stream
from napterm.recordings.read import read_recording
from tests.recordings.formats.test_edf import edf, patched, signal

pytestmark = pytest.mark.filterwarnings("error")
ROWS = "time_s,bpm\n" + "".join(f"{i},{60 + i % 11}\n" for i in range(2000))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        ("\ufeff\n \n", "it is empty"),
        (gzip.compress(b""), "it is empty"),
        (random.Random(1).randbytes(5000), "not a table of text"),
        (bytes(5000), "not a table of text"),
        (b"PK\x03\x04 [Content_Types].xml", "Save it as CSV"),
        (b"PK\x03\x04 apple_health_export", "napterm import"),
        ('<?xml version="1.0"?><log/>', "this is XML that begins with <log>"),
        ('[{"bpm": 60}]', "heart data in JSON"),
        ('{"colour": 1}', "this is JSON with 'colour'"),
        ('[{"logId": 1, "dateOfSleep": "2025-03-04"}]', "verdict on sleep"),
        ('[{"steps": 7}]', "steps"),
        ("<!DOCTYPE html><html></html>", "a web page"),
        (b"PK\x03\x04" + bytes(22) + b"\x07\0\0\0IBI.csv", "from an Empatica"),
        (f"time_s,bpm\n0,60\n{'1' * 70_000}\n", "line 3: this line is longer than 64 kB"),
        (gzip.compress(ROWS.encode()) + gzip.compress(b"\n" * 2**20) * 3000, "200 times its size"),
        (gzip.compress(ROWS.encode())[:-8] + b"bad sums", "gzip data is damaged"),
        ("RR\n" + "800\n" * 10 + "3e9\n", "line 12: with this row the recording spans"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_refusals(refusal, content, cause):
    assert cause in refusal(content)


def test_paths_that_are_no_recording(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(stream.LARGEST_BYTES + 1)
    causes = {"huge": "more than 2 GB", "": "a folder", "\x1b[2J": r"\?\[2J: there is no such file"}
    for name, cause in causes.items():
        with pytest.raises(NaptermError, match=cause):
            read_recording(str(tmp_path / name))


def test_the_size_limit_holds_after_unpacking(refusal, monkeypatch):
    monkeypatch.setattr(stream, "LARGEST_BYTES", len(ROWS) - 1)
    assert "more than 2 GB" in refusal(gzip.compress(ROWS.encode()))


def test_cut_off_gzip_gives_what_it_holds(read):
    recording = read(gzip.compress(ROWS.encode())[:-500])
    bpm = recording.blocks[0].bpm.tolist()
    assert len(bpm) > 1000
    assert bpm == [60 + i % 11 for i in range(len(bpm))]
    assert "gzip data is cut off" in recording.warnings[0]


def read_or_refuse(read, content):
    with suppress(NaptermError):
        recording = read(content)
        assert 0 <= recording.duration_s <= 31 * 86400
        for block in recording.blocks:
            arrays = [value for value in vars(block).values() if isinstance(value, np.ndarray)]
            assert all(np.isfinite(array).all() for array in arrays)
            assert 0 <= samples.first_s(block) <= samples.last_s(block) <= recording.duration_s
            assert np.all(np.diff(getattr(block, "time_s", [0])) >= 0)


HEADERS = st.sampled_from(
    [
        "",
        "RR",
        "time,bpm",
        "date,time,hr,rr",
        "t,x,y,z",
        "nap_time_s,tap,source",
        "time_ms,rr,blocker",
    ]
)
CELLS = st.one_of(
    st.sampled_from(
        ["0", "1", "60", "800", "1.012", "-1", "", "nan", "inf", "1e18", '"', "1e-320"]
    ),
    st.sampled_from(["0:05", "14:05", "59:59.5", "23:59:59", "1706741995", "2024-01-31"]),
    st.sampled_from(
        ["2024-10-27T02:30:00", "0001-01-01 00:00:00Z", "13/01/24 1:00", "1/13/24 1:00"]
    ),
    st.text(max_size=5),
)
TABLES = st.tuples(HEADERS, st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=6))
EDF = edf(signal("Fp1"))


@given(st.sampled_from([b"", b"\x1f\x8b\x08", b"\xff\xfe", b"\xaa\xaa", b'{"']), st.binary())
def test_arbitrary_bytes(read, start, rest):
    read_or_refuse(read, start + rest)


@settings(max_examples=200)
@given(TABLES)
def test_arbitrary_tables(read, table):
    header, rows = table
    read_or_refuse(read, "\n".join([header, *map(",".join, rows)]).encode(errors="replace"))


@settings(max_examples=100)
@given(st.integers(0, len(EDF)), st.text("0123456789-+. eD\x14", max_size=8))
def test_arbitrary_damage_to_edf(read, at, text):
    read_or_refuse(read, patched(EDF, at, text.encode()))
