"""Files as people really save them give the same samples as clean ones."""

import gzip
import io
import random
import sys

import pytest

from napterm.recordings.read import read_recording

TIMES = [0.5, 5.5, 10.5, 15.5, 20.5]
BPM = [62.5, 61.25, 100.5, 59.5, 58.5]
ROWS = [f"{time_s},{bpm}" for time_s, bpm in zip(TIMES, BPM, strict=True)]


def table(*lines):
    return "".join(f"{line}\n" for line in lines)


CLEAN = table("time_s,bpm", *ROWS)
TITLED = f"Sieste à côté: HR over time\n\n{CLEAN}"
SAME = {
    **{code: TITLED.encode(code) for code in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    **{code: TITLED.encode(code) for code in ("utf-16-le", "utf-16-be")},
    "shift-jis": f"昼寝\n{CLEAN}".encode("cp932"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": table(
        *('"' + line.replace(",", '","').replace(".", ",") + '"' for line in CLEAN.split())
    ),
    "each row one cell": table(*(f'"{line}"' for line in CLEAN.split())),
    "empty rows": CLEAN.replace("\n", "\n\n,\n  \n"),
    "trailing delimiters": table("time_s,bpm", *(f"{row},," for row in ROWS)),
    "summary above": table("Name,Date,HR", "A,2024-01-05,60", "") + CLEAN,
    "units row": table("time,bpm", "s,bpm", *ROWS),
    "unit in cells": table("time_s,bpm", *(f"{row} bpm" for row in ROWS)),
    "newest first": table("time_s,bpm", *ROWS[::-1]),
    "shuffled": table("time_s,bpm", *random.Random(1).sample(ROWS, 5)),
    "stray quote": table("time_s,bpm,note", f'{ROWS[0]},"oh', *ROWS[1:]),
    "zeros after a power cut": CLEAN + "\0" * 500,
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
}
SKIPPING = {
    "skipped 5 rows as repeated (first at line 3)": table("time_s,bpm", *sorted(ROWS * 2)),
    "skipped 5 rows": CLEAN + table("1,inf", "2,-5", "3,6_0", "4,1e999", "#DIV/0!,60"),
    "skipped 1 row that could not be read (line 7)": CLEAN + "\ufeff" + CLEAN,
    "skipped 1 row that could not be read (line 3)": table("t,bpm", ROWS[0], "t,bpm", *ROWS[1:]),
    "skipped 1 row that could not be read (line 2)": table("t,bpm", "9e9", *ROWS),
    "skipped 1 row above the header": table("25.5,60") + CLEAN,
    "skipped 2 rows with no value": CLEAN + table("21,NaN", "22,"),
    **{f"cut off (line 7){' ' * n}": CLEAN + "25.5,57.5"[:n] for n in range(1, 9)},
}


def samples_of(recording):
    (block,) = recording.blocks
    return block.time_s.tolist(), block.bpm.tolist(), recording.duration_s


@pytest.mark.parametrize("spelling", SAME)
def test_same_samples_with_no_warning(read, spelling):
    recording = read(SAME[spelling])
    assert samples_of(recording) == (TIMES, BPM, 20.5)
    assert not recording.warnings


@pytest.mark.parametrize("warning", SKIPPING)
def test_same_samples_with_skipped_rows_counted(read, warning):
    recording = read(SKIPPING[warning])
    assert samples_of(recording) == (TIMES, BPM, 20.5)
    assert warning.strip() in recording.warnings[0]


@pytest.mark.parametrize(("last", "bpm"), [("15,99", [99]), ("15,0", [0]), ("15,10", [])])
def test_a_short_last_value_is_dropped_only_if_it_is_implausible(read, last, bpm):
    assert read(f"t,bpm\n5,101\n10,100\n{last}").blocks[0].bpm.tolist() == [101, 100, *bpm]


@pytest.mark.parametrize(
    "rows",
    [
        ["999;987", "1.000;1.012"],
        ["999;987", "1,000;1,012"],
        ["999,0;987,0", "1.000,0;1.012,0"],
        ["999;987", "1\u202f000;1'012"],
    ],
)
def test_thousands_separators(read, rows):
    (block,) = read(table("time_s;rr_ms", *rows)).blocks
    assert (block.time_s.tolist(), block.rr_ms.tolist()) == ([0, 1], [987, 1012])


def test_three_decimals_among_whole_numbers_stay_decimals(read):
    (block,) = read(table("time_s,rr_ms", "5.125,800.125", "300,812")).blocks
    assert (block.time_s.tolist(), block.rr_ms.tolist()) == ([5.125, 300], [800.125, 812])


def test_times_that_may_be_thousands_are_refused(refusal):
    message = refusal(table("time_s;bpm", *(f"1.{200 + 5 * i};60" for i in range(9))))
    assert message.startswith("data, line 2: the time 1.200 may mean 1200")


def test_a_file_of_many_chunks_keeps_its_rows_and_line_numbers(read):
    rows = [f"{i},{60 + i % 7}" for i in range(40_000)]
    rows[39_000] = "oops"
    recording = read(table("time_s,bpm", *rows).replace("\n", "\r\n").encode("utf-16"))
    assert recording.blocks[0].bpm.tolist() == [60 + i % 7 for i in range(40_000) if i != 39_000]
    assert "(line 39002)" in recording.warnings[0]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_standard_input(monkeypatch, pack):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(CLEAN.encode()))))
    assert samples_of(read_recording("-")) == (TIMES, BPM, 20.5)
