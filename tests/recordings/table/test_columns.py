"""The names and units of columns."""

import numpy as np
import pytest

from napterm.model.bands import EIGHT_BANDS, FIVE_BANDS
from napterm.model.samples import Beats, HeartRate, Motion


@pytest.mark.parametrize(
    "header",
    [
        "time_s,bpm",
        "Time (s),Heart Rate (count/min)",
        "TIME_S,BPM",
        "t,hr",
        "seconds,Pulse",
        "timeSec,heartRate",
        "elapsed time [sec],HR [bpm]",
        "# time in seconds, heart_rate_bpm",
    ],
)
def test_usual_names_for_heart_rate(read, header):
    recording = read(f"{header}\n5,62\n10,0\n15,60.5\n")
    (block,) = recording.blocks
    assert isinstance(block, HeartRate)
    assert (block.time_s.tolist(), block.bpm.tolist()) == ([5, 10, 15], [62, 0, 60.5])
    assert recording.counts == {"heart_rate": 3, "beats": 0, "motion": 0, "eeg": 0, "bands": 0}
    assert (recording.duration_s, recording.warnings) == (15, [])


@pytest.mark.parametrize(
    "text",
    [
        "812\r\n1004\r\n990\r\n\r\n",
        "0.812\n1.004\n0.990",
        "0,812\n1,004\n0,990\n",
        "812\n1,004\n990\n",
        "812,\n1004,\n990,\n",
        "8.12e+02\n1.004e+03\n9.9e+02\n",
        "RR\n812\n1004\n990\n",
        "IBI (s)\n.812\n1.004\n.99\n",
        "beat,RR interval (ms)\n1,812\n2,1004\n3,990\n",
        "time_s,rr_ms\n0.812,812\n1.816,1004\n2.806,990\n",
        "time;rr\n812;0,812\n1816;1,004\n2806;0,99\n",
    ],
)
def test_beat_intervals_in_either_unit(read, text):
    (block,) = read(text).blocks
    assert isinstance(block, Beats)
    assert block.rr_ms.tolist() == [812, 1004, 990]
    assert block.time_s.tolist() == [0.812, 1.816, 2.806]


@pytest.mark.parametrize(
    ("names", "per_g"),
    [
        ("x,y,z", 1),
        ("x,y,z", 9.80665),
        ("ax,ay,az", 16384),
        ("AccelX,AccelY,AccelZ", 4096),
        ("X [mg],Y [mg],Z [mg]", 1000),
        ("Acceleration x (m/s²),Acceleration y (m/s^2),Acceleration z (m/s2)", 9.80665),
    ],
)
def test_acceleration_in_any_unit(read, names, per_g):
    xyz_g = np.array([[0.6, 0, -0.8], [0.5, 0.1, -0.8]])
    rows = [f"{i},{','.join(map(str, row * per_g))}" for i, row in enumerate(xyz_g)]
    recording = read("\n".join([f"time,{names}", *rows, ""]))
    assert isinstance(recording.blocks[0], Motion)
    assert recording.blocks[0].xyz_g == pytest.approx(xyz_g)
    assert not recording.warnings


def test_acceleration_that_contradicts_its_header_is_reported(read):
    recording = read("t,x (g),y (g),z (g)\n0,0,0,9.80665\n1,0,0,9.80665\n")
    assert recording.blocks[0].xyz_g[0].tolist() == [0, 0, 1]
    assert "read as m/s²" in recording.warnings[0]
    assert "does not show gravity" in read("t,x_g,y_g,z_g\n0,0,0,0.01\n").warnings[0]


def test_bands_in_any_order_and_spelling(read):
    (five,) = read("Beta,Sigma,Alpha (8-12 Hz),theta_power,DELTA,time\n5,4,3,2,1,30\n").blocks
    assert (five.names, five.power.tolist()) == (FIVE_BANDS, [[1, 2, 3, 4, 5]])
    names = "delta,theta,alphaLow,alphaHigh,lowBeta,High Beta,gamma1,gammaMid"
    (eight,) = read(f"timestampMs,attention,{names}\n1000,50,1,2,3,4,5,6,7,8\n").blocks
    assert (eight.names, eight.power.tolist()) == (EIGHT_BANDS, [[1, 2, 3, 4, 5, 6, 7, 8]])
    (decibels,) = read(f"t,{' (dB),'.join(FIVE_BANDS)} (dB)\n1,20,10,0,-10,-20\n").blocks
    assert decibels.power[0] == pytest.approx([100, 10, 1, 0.1, 0.01])


def test_several_kinds_with_empty_cells(read):
    recording = read(
        "time\thr\trr\tx\ty\tz\n0\t60\t\t0\t0\t1\n0.5\t\t\t0\t0\t1\n1\t61\t990\t\t\t\n"
    )
    heart, beats, motion = recording.blocks
    assert [heart.time_s.tolist(), beats.time_s.tolist()] == [[0, 1], [1]]
    assert motion.time_s.tolist() == [0, 0.5]
    assert not recording.warnings


def test_a_breathing_rate_named_rr_is_left_out(read):
    recording = read("time,HR,RR\n0,60,14\n1,61,15\n")
    assert [type(block) for block in recording.blocks] == [HeartRate]
    assert "'RR'" in recording.warnings[0]


@pytest.mark.parametrize(
    ("text", "start", "cause"),
    [
        ("time,value\n0,60\n", "data, line 1:", "does not name the columns"),
        ("a,b\n0,60\n1,61\n", "data, line 1:", "does not name the columns"),
        ("My nap\nbpm\n60\n61\n", "data, line 2:", "no column of times"),
        ("time_s\n0.8\n0.9\n", "data, line 1:", "does not name the columns"),
        ("time,bpm\n", "data, line 1:", "no samples"),
        ("time,bpm\n0,800\n1,810\n", "data, line 1:", "no heart rate"),
        ("t,delta,theta,alpha,beta\n1,1,1,1,1\n", "data, line 1:", "Missing: sigma"),
        ("t,x,y,z\n0,0,0,0\n", "data, line 1:", "always 0"),
        ("t;X [dps];Y [dps];Z [dps]\n0;0;0;1\n", "data, line 1:", "seems to be rotation"),
        ("time,bpm\n0,60,5\n1,61,5\n", "data, line 2:", "Decimal commas"),
        ("t,bpm\n0,60\n1,61\n2,62\n3,63\nt,rr\n0,800\n", "data, line 6:", "other columns"),
    ],
)
def test_what_is_unclear_is_refused_with_its_line(refusal, text, start, cause):
    message = refusal(text)
    assert message.startswith(start)
    assert cause in message


def test_a_column_that_rises_by_the_beats_times_them(read):
    beats = [0.8 + n * n % 7 / 64 for n in range(40)]
    ends = [sum(beats[: n + 1]) + 90 * (n > 20) for n in range(40)]
    rows = (f"{end:.6f},{beat:.6f}\n" for end, beat in zip(ends, beats, strict=True))
    assert read("lost, IBI\n" + "".join(rows)).blocks[0].time_s == pytest.approx(ends)
