import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.errors import NaptermError
from napterm.recordings.read import together
from tests.recordings.formats.wearables.exported import AT, INPUTS, beating, fit, timer
from tests.recordings.test_limits import read_or_refuse

pytestmark = pytest.mark.filterwarnings("error")
TCX, FITBIT = INPUTS["garmin.tcx"].decode(), INPUTS["fitbit_heart_rate.json"].decode()
LOCAL_AT = AT - 3600
BINNED = json.dumps(
    [
        {"heart_rate": 60.0 + i, "heart_rate_max": 99, "start_time": (AT + 60 * i) * 1000}
        for i in range(9)
    ]
)
INTRADAY = json.dumps(
    {
        "activities-heart": [{"dateTime": "2025-03-04", "value": {"heartRateZones": []}}],
        "activities-heart-intraday": {
            "dataset": [{"time": f"13:1{i}:00", "value": 60 + i} for i in range(9)],
            "datasetInterval": 1,
        },
    }
)
GPX = "<gpx><metadata><time>2020-01-01T00:00:00Z</time></metadata><trk>{}</trk></gpx>".format(
    "".join(
        f"<trkpt><time>2025-03-04T14:1{i}:00+01:00</time><extensions><x:TrackPointExtension>"
        f"<x:atemp>21</x:atemp><x:hr>6{i}</x:hr></x:TrackPointExtension></extensions></trkpt>"
        for i in range(9)
    )
)
FILES = INPUTS | {"binned": BINNED.encode(), "intraday": INTRADAY.encode(), "gpx": GPX.encode()}


@pytest.mark.parametrize(
    ("name", "kind", "count", "duration_s", "started_at"),
    [
        ("empatica_IBI.csv", "beats", 412, 614.25, AT),
        ("empatica_HR.csv", "heart_rate", 600, 599, AT + 10),
        ("empatica_ACC.csv", "motion", 1920, 1919 / 32, AT),
        ("polar_rr.hrm", "beats", 659, 600.633, LOCAL_AT),
        ("polar_rr_no_summary.hrm", "beats", 659, 600.633, LOCAL_AT),
        ("polar_5s.hrm", "heart_rate", 240, 1195, LOCAL_AT),
        ("polar_5s_speed_altitude.hrm", "heart_rate", 240, 1195, LOCAL_AT),
        ("garmin.tcx", "heart_rate", 87, 630, AT),
        ("fitbit_heart_rate.json", "heart_rate", 120, 1070, AT),
        ("samsung_heart_rate.csv", "heart_rate", 40, 2340, AT),
        ("withings_raw_hr_hr.csv", "heart_rate", 61, 1321, AT),
        ("binned", "heart_rate", 9, 480, AT),
        ("intraday", "heart_rate", 9, 480, LOCAL_AT),
        ("gpx", "heart_rate", 9, 480, AT),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_export_is_read(read, name, kind, count, duration_s, started_at, encoding):
    recording = read(FILES[name].decode("utf-8-sig").encode(encoding), name=name)
    assert {key: n for key, n in recording.counts.items() if n} == {kind: count}
    assert (recording.duration_s, recording.started_at) == (pytest.approx(duration_s), started_at)
    assert len(recording.warnings) == name.startswith("fitbit")
    assert len(recording.reading.used) > 1


def test_empaticas_gaps_and_late_start_are_kept(read):
    parts = [read(INPUTS[f"empatica_{name}.csv"]) for name in ("IBI", "HR", "ACC")]
    beats, pulse, motion = together(parts).blocks
    missing_s = np.diff(beats.time_s) - beats.rr_ms[1:] / 1000
    assert missing_s[missing_s > 0.1] == pytest.approx([90, 15, 120], abs=1)
    assert (beats.time_s[0], pulse.time_s[0]) == (14.90625, 10)
    assert motion.xyz_g.mean(axis=0) == pytest.approx([0.19, -0.31, 0.94], abs=0.01)
    assert read(f"{AT}.0, IBI\n300.5,0.9\n301.4,0.9\n").blocks[0].time_s[0] == 300.5


def test_fitbits_least_sure_readings_are_left_out(read):
    recording = read(FITBIT)
    assert len(recording.blocks[0].bpm) == 116
    assert "4 readings with a confidence of 0" in recording.warnings[0]


def test_what_was_left_out_and_the_wearers_zone_are_told(read):
    assert read(INPUTS["polar_5s_speed_altitude.hrm"]).reading.left_out == ("speed", "altitude")
    for name in ("samsung_heart_rate.csv", "withings_raw_hr_hr.csv"):
        assert read(INPUTS[name]).reading.offsets == ((AT, 3600),)


def test_samsungs_hourly_rows_are_not_mixed_with_its_readings(read):
    hourly = INPUTS["samsung_heart_rate_hourly.csv"].split(b"\n", 2)[2]
    recording = read(INPUTS["samsung_heart_rate.csv"] + hourly)
    assert (recording.counts["heart_rate"], recording.duration_s) == (40, 2340)
    assert "12 hourly summary rows" in recording.warnings[0]


def test_dates_that_a_spreadsheet_rewrote_are_all_read_one_way(read):
    table = "com.samsung.health.heart_rate,1,1\nstart_time,heart_rate\n03/04/2025 13:10:00,60\n"
    table += "03/04/2025 13:11:00,61\n03/04/2025 13:12:00,62\n"
    assert "took its dates as day first" in read(table).warnings[0]
    assert read(table + "03/14/2025 13:10:00,61\n").started_at == AT


def withings(*values):
    return f'start,duration,value\n2025-03-04T14:10:00+01:00,"{[60] * len(values)}","{[*values]}"\n'


def test_withings_rows_may_overlap_or_be_broken(read):
    more = '2025-03-04T14:11:00+01:00,"[5,5]","[61,63]"\n2025-03-04T15:00:00+01:00,"[5,5]",[70]\n'
    recording = read(withings(60, 61, 62) + more, name="raw_hr_hr (1).csv")
    assert recording.blocks[0].time_s.tolist() == [0, 60, 65, 120]
    assert len(recording.warnings) == 2
    with pytest.raises(NaptermError, match="Withings's steps, not heart rate"):
        read(withings(60, 61, 62), name="raw_tracker_steps.csv")


@pytest.mark.parametrize(
    "text",
    [
        "\n   " + TCX + "\0\0",
        re.sub(r"<(/?)(?=\w)", r"<\1ns2:", TCX),
        TCX.replace("<Id>", "<Notes>R&R &nbsp; <![CDATA[<Trackpoint>]]></Notes><!-- <a> --><Id>"),
        TCX.replace("<Training", '<!DOCTYPE t SYSTEM "none.dtd"><Training'),
    ],
    ids=["padded", "prefixed", "notes", "doctype"],
)
def test_tcx_as_other_programs_write_it(read, text):
    recording = read(text)
    assert (recording.counts["heart_rate"], recording.warnings) == (87, [])


@pytest.mark.parametrize("text", [TCX, FITBIT], ids=["xml", "json"])
def test_a_cut_off_file_gives_what_it_holds(read, text):
    whole, half = read(text).blocks[0].bpm, read(text[: len(text) // 2])
    assert half.blocks[0].bpm.tolist() == whole[: len(half.blocks[0].bpm)].tolist()
    assert len(half.blocks[0].bpm) > len(whole) * 0.4
    assert "cut off" in half.warnings[0]


def test_entries_may_straddle_the_pieces_in_which_a_file_is_read(read):
    assert read(FITBIT.replace("}", " " * 3001 + "}")).counts["heart_rate"] == 120
    assert read(TCX.replace("<Value>", "<Value>" + " " * 7001)).counts["heart_rate"] == 87


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS["empatica_BVP.csv"], "pulse wave, BVP.csv. Give IBI.csv or HR.csv"),
        (f"{AT}.00\n4.000000\n33.1\n33.2\n", "TEMP.csv"),
        (f"{AT}.00\n4.000000\n0.31\n0.32\n", "EDA.csv"),
        (f"{AT}.00, IBI\n", "holds no samples"),
        (INPUTS["samsung_heart_rate_hourly.csv"], "JSON files named under binning_data"),
        ("com.samsung.shealth.sleep,63,1\nstart_time,score\n", "'com.samsung.shealth.sleep'"),
        (withings(4, 12, 80, 103, 99, 7), "looks like steps"),
        (withings(40, 90, 55, 110, 35, 70), "looks like steps"),
        (withings(50.5, 61.25, 60.1), "looks like distances"),
        (withings(*[96, 97, 98] * 4), "looks like blood oxygen"),
        (INPUTS["polar_5s.hrm"].replace(b"Interval=5", b""), "give no Interval"),
        (INPUTS["polar_5s.hrm"].partition(b"[HRData]")[0], "no heart data"),
        ('[{"dateTime": "03/04/25 13:10:00", "value": "72"}]', "no heart rate within a day"),
        (TCX.replace("<HeartRateBpm", "<C").replace("</HeartRateBpm", "</C"), "no heart rate"),
        (TCX.replace("<Training", '<!DOCTYPE t [<!ENTITY a "b">]><Training'), "XML entities"),
        (TCX.replace("<Id>", "<a>" * 40), "more than 32 deep"),
        (TCX.replace("<Id>", "<!--" + "<a>" * 200_000), "longer than 64 kB"),
        (FITBIT.replace("68", "[" * 40 + "]" * 40, 1), "more than 32 deep"),
        (FITBIT.replace("68", "[" * 100_000, 1), "more than 32 deep"),
        (FITBIT.replace("68", '"' + "a" * 600_000, 1), "longer than 64 kB"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 22 else "",
)
def test_refusals(refusal, content, cause):
    assert cause in refusal(content)


PATCHES = st.binary(max_size=6) | st.sampled_from(
    [b"-", b"\n", b",", b'"', b"[", b"<", b"1e400", b"nan", b"null", b"9" * 17, b"\xff" * 4]
)


@pytest.mark.parametrize("name", [*sorted(FILES), "fit"])
@settings(max_examples=12)
@given(data=st.data())
def test_arbitrary_damage(read, name, data):
    content = FILES.get(name, fit(timer(0, True), beating(0, 9)))[:2500]
    at, end = (data.draw(st.integers(0, len(content))) for _ in range(2))
    patch = data.draw(PATCHES)
    damaged = content[:at] + patch + content[at + len(patch) :]
    read_or_refuse(read, damaged[: max(at + 6, end)])
