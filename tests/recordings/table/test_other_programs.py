"""Files in the layouts of other programs, and files that would be misread if taken on trust."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest

from napterm.model.samples import Bands, Contact

ROWS = range(400)
BPM = [60 + i * i % 7 for i in ROWS]
RR_MS = [950 + i * i % 101 for i in ROWS]
ENDS_S = (np.cumsum(RR_MS) / 1000).tolist()


def at(seconds):
    return datetime(2024, 1, 31, 23, 57) + timedelta(seconds=seconds)


def table(header, row, rows=ROWS):
    return "".join(f"{line}\n" for line in [header, *map(row, rows)])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Time,SpO2(%),PR(bpm)", lambda i: f"{at(i):%H:%M:%S %b %d %Y},97,{BPM[i]}"),
        ("Time,Pulse Rate", lambda i: f'"{at(i):%I:%M:%S%p %b %d, %Y}",{BPM[i]}'),
        ("Zeit;Puls [S/min]", lambda i: f"{at(i):%d.%m.%Y %H.%M.%S};{BPM[i]}"),
        ("Phone timestamp HR [bpm]", lambda i: f"{at(i):%H:%M:%S}.000 {BPM[i]}"),
        ("date,time,bpm", lambda i: f"2024-01-31,{at(i):%H:%M:%S},{BPM[i]}"),
        ("date,offset,bpm", lambda i: f"{at(i)},3600,{BPM[i]}"),
        ("offset_s,bpm", lambda i: f"{i} s,{BPM[i]}"),
        ("time_s,bpm", lambda i: f"{(1706741700 + i) * 1000},{BPM[i]}"),
        ("time,bpm", lambda i: f"{at(i - 36_000):%H%M%S},{BPM[i]}"),
    ],
)
def test_heart_rate_each_second(read, header, row):
    (block,) = read(table(header, row)).blocks
    assert (block.time_s.tolist(), block.bpm.tolist()) == (list(ROWS), BPM)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("duration,offline", lambda i: f"{RR_MS[i]},false"),
        ("", lambda i: f"{ENDS_S[i]:.3f}\t{RR_MS[i] / 1000:.3f}".replace(".", ",")),
        ("", lambda i: f"{ENDS_S[i] - RR_MS[i] / 1000:.3f} {RR_MS[i]}"),
    ],
)
def test_beats(read, header, row):
    assert read(table(header, row)).blocks[0].rr_ms.tolist() == RR_MS


def test_a_bad_value_in_the_first_row_does_not_move_the_start(read):
    text = table("time_s,bpm", lambda i: f"{30 + 30 * i},{BPM[i] if i else '#DIV/0!'}")
    assert read(text).blocks[0].time_s[0] == 60


def test_most_of_a_day_in_no_order(read):
    rows = random.Random(0).sample(ROWS, len(ROWS))
    text = table("time,bpm", lambda i: f"{at(i * 180 - 7200):%H:%M:%S},{BPM[i]}", rows)
    assert read(text).blocks[0].bpm.tolist() == BPM


def test_a_clock_that_starts_again_is_not_shuffled_in(read, refusal):
    message = refusal(table("time_s,bpm", lambda i: f"{i % 250},{BPM[i]}"))
    assert message.startswith("data, line 252: time goes back")
    (warning,) = read(table("time_s,bpm", lambda i: f"{i % 250 + i // 250 / 2},60")).warnings
    assert "time goes back at line 252" in warning


@pytest.mark.parametrize("rows", [[*ROWS, *ROWS], [*ROWS[200:], *ROWS[:200]]])
def test_rows_pasted_twice_or_moved_are_one_recording(read, rows):
    recording = read(table("time_s,bpm", lambda i: f"{i},{BPM[i]}", rows))
    assert recording.blocks[0].bpm.tolist() == BPM
    assert not any("goes back" in warning for warning in recording.warnings)


@pytest.mark.parametrize(("name", "step"), [("time_s", 1000), ("time_ms", 1), ("time", 1 / 60)])
def test_times_in_another_unit_than_their_name_are_noticed(read, name, step):
    (warning,) = read(table(f"{name},bpm", lambda i: f"{i * step:.5f},{BPM[i]}")).warnings
    assert "give it the right unit" in warning


def test_a_watch_that_logs_motion_with_each_pulse_is_timed_in_seconds(read):
    assert read(table("time,hr,x,y,z", lambda i: f"{i * 5},{BPM[i]},0,0,1")).duration_s == 1995


def test_a_headsets_poor_signal_column_is_its_contact(read):
    header = "time_s,poorSignal,delta,theta,alpha1,alpha2,beta1,beta2,gamma1,gamma2"
    recording = read(table(header, lambda i: f"{i},{i * 100},1,2,3,4,5,6,7,8", range(3)))
    assert [type(block) for block in recording.blocks] == [Contact, Bands]
    assert recording.blocks[0].quality.tolist() == [1, 0.5, 0]


@pytest.mark.parametrize("name", ["{} (%)", "{}_uV2", "rel_{}_power"])
def test_bands_in_other_units(read, name):
    names = ",".join(map(name.format, ["delta", "theta", "alpha", "sigma", "beta"]))
    assert read(table(f"time_s,{names}", lambda i: f"{i},50,20,10,10,10")).counts["bands"] == 400


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Phone timestamp,X [G],Y [G],Z [G]", "0.5,0.6,0.5", "does not name the columns"),
        ("Time (s),Linear x,Linear y,Linear z", "0,0,0", "always 0"),
        ("time_s,x,y,z", "0,1,", "no number under 'z'"),
    ],
)
def test_what_is_not_acceleration(refusal, header, cells, cause):
    assert cause in refusal(table(header, lambda i: f"{i},{cells}"))
