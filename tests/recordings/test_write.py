import csv
import json
from dataclasses import replace

import edfio
import numpy as np
import pytest

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.bands import EIGHT_BANDS, FIVE_BANDS
from napterm.model.naps import NapRecord, Outcome, Plan, Rating
from napterm.model.samples import Bands, Beats, Contact, Eeg, HeartRate, Motion, Taps
from napterm.model.sleeper import Profile, Sleeper
from napterm.nap.nap import replay
from napterm.protocols.thinkgear import CLIP_UV, MICROVOLTS_PER_COUNT
from napterm.recordings.read import read_recording, together
from napterm.recordings.spreadsheet import text_cell
from napterm.recordings.write import write_nap

RECORD = NapRecord(
    uid="one",
    started_at=1704456000.75,
    utc_offset_s=-18000,
    plan=Plan(nap_s=600, limit_s=1800, detector="classic", smart_wake=False),
    sleeper=Sleeper(Profile("Zoë", resting_bpm=70)),
    outcome=Outcome(awake_s=(500.0,)),
    rating=Rating(note='=HYPERLINK("x")'),
)
ODD_NAME = '-thinkgear:/dev/a,"b";\n=ü %41'


def eeg(start_s, count, step_uv=MICROVOLTS_PER_COUNT, rate_hz=512.0, clip_uv=CLIP_UV, source="a"):
    counts = np.random.default_rng(count).integers(-2048, 2048, count)
    return Eeg(start_s, rate_hz, (counts * step_uv).astype(np.float32), clip_uv, source)


def read_back(folder):
    return together([read_recording(str(path)) for path in sorted(folder.iterdir())])


def contents(blocks):
    return [
        {name: np.asarray(value).tolist() for name, value in vars(block).items()}
        for block in samples.merged(blocks)
    ]


def test_every_kind_comes_back_exactly(tmp_path):
    time_s = np.array([300.001, 300.001, 301.0, 4999.25])
    values = np.random.default_rng(0).random((4, 8))
    blocks = [
        HeartRate(time_s, np.array([60.0, 60, 0, 1 / 3]), "hr:AA:BB"),
        HeartRate(time_s - 200, np.full(4, 61.0), ODD_NAME),
        Beats(time_s, np.array([1, 2, 3, 4]) / 1.024, "hr:AA:BB"),
        Motion(time_s, values[:, :3] - 0.5, "accel:/dev/ttyACM0"),
        Bands(time_s, values * 1e7, EIGHT_BANDS, ODD_NAME),
        Bands(time_s, values[:, :5] * 1e-12, FIVE_BANDS, "file:night.csv"),
        Contact(time_s, values[:, 0], "eeg", ODD_NAME),
        Contact(time_s, values[:, 1], "heart", "hr:AA:BB"),
        Taps(np.array([1.123, 700.0])),
        eeg(90 + 7 / 512, 1000, source=ODD_NAME),
        eeg(92 + 3 / 512, 777, source=ODD_NAME),
        eeg(0.0, 512, 125 / 512, 256.0, None, "muse:CC"),
    ]
    paths = write_nap(tmp_path / "nap", RECORD, blocks)
    assert sorted(paths) == sorted((tmp_path / "nap").iterdir())
    recording = read_back(tmp_path / "nap")
    assert contents(recording.blocks) == contents(blocks)
    assert (recording.nap, recording.warnings) == (RECORD, [])
    assert {path.stat().st_mode & 0o777 for path in paths} == {0o600}


def test_an_exported_nap_replays_to_the_same_decisions(tmp_path):
    time_s = np.arange(200, 1800, 1.001).round(3)
    blocks = [HeartRate(time_s, np.where(time_s < 400, 70, 58) + time_s.round() % 3, "hr:AA")]
    live = replay(RECORD.plan, RECORD.sleeper, blocks, RECORD.outcome.awake_s).outcome
    assert (live.alarm_reason, live.onset_s >= 500) == ("timer", True)
    write_nap(tmp_path, replace(RECORD, outcome=live), blocks)
    recording = read_back(tmp_path)
    nap = recording.nap
    assert replay(nap.plan, nap.sleeper, recording.blocks, nap.outcome.awake_s).outcome == live


def test_another_reader_sees_continuous_edf_plus(tmp_path):
    run = eeg(2.5, 512)
    write_nap(tmp_path, RECORD, [run])
    other = edfio.read_edf(tmp_path / "eeg.edf")
    assert (other.reserved, str(other.startdatetime)) == ("EDF+C", "2024-01-05 07:00:00")
    assert other.signals[0].data[1280:1792] == pytest.approx(run.microvolts)
    gaps = [(note.onset, note.duration) for note in other.annotations if note.duration]
    assert gaps == [(0, 2.5), (3.5, 0.5)]


def test_values_that_are_not_counts_keep_16_bits(tmp_path):
    run = eeg(0.0, 1000, step_uv=0.1234567, rate_hz=173.6, clip_uv=300.0)
    write_nap(tmp_path, replace(RECORD, started_at=5.0), [run])
    (back,) = read_back(tmp_path).blocks
    assert back.rate_hz == 173.6
    assert back.microvolts == pytest.approx(run.microvolts, abs=300 / 65535 * 1.01)


def test_nothing_is_overwritten_or_left_half_written(tmp_path):
    (tmp_path / "taps.csv").write_text("mine")
    with pytest.raises(NaptermError, match=r"taps\.csv exists already"):
        write_nap(tmp_path, RECORD, [Taps(np.array([1.0]))])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(NaptermError, match="Cannot write in"):
        write_nap(tmp_path / "taps.csv" / "below", RECORD, [])


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    for text in ("=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1"):
        assert text_cell(text) == f"'{text}"
    assert text_cell("Zoë") == "Zoë"
    write_nap(tmp_path, RECORD, [Taps(np.array([1.0]), "-1+2")])
    assert list(csv.reader((tmp_path / "taps.csv").read_text().split()))[1][2] == "'-1%2B2"


def test_a_nap_file_that_cannot_be_used(tmp_path, read, refusal):
    text = write_nap(tmp_path / "nap", RECORD, [])[0].read_text()
    assert "a newer napterm" in refusal(json.dumps({**json.loads(text), "version": 3, "nap": 0}))
    assert "damaged" in refusal(text[:-20])
    assert "no nap can have" in refusal(text.replace(": 1800", ": 1e99"))
    with pytest.raises(NaptermError, match="different naps"):
        together([read(text), read(text.replace('"one"', '"two"'))])
