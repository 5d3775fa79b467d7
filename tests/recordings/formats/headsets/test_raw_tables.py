import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.model.samples import Bands, Contact, Eeg, HeartRate, Motion
from napterm.recordings.formats.headsets import raw_table
from napterm.recordings.formats.headsets.sampling import sampling
from tests.recordings.formats.headsets.tables import (
    INPUTS,
    START,
    brain,
    eeg_columns,
    of_kind,
    runs,
    table,
    text_of,
)
from tests.recordings.test_limits import CELLS, read_or_refuse

TIME_S = np.arange(750) / 250


@pytest.mark.parametrize(
    ("name", "kind", "eeg", "rate_hz", "motion", "columns"),
    [
        ("muselsl_eeg.csv", "muselsl", 768, 256, 0, ["AF7", "TP10"]),
        ("openbci.txt.gz", "OpenBCI", 750, 250, 75, ["EXG Channel 0"]),
        ("openbci_old.txt.gz", "OpenBCI", 500, 250, 50, ["EXG Channel 0"]),
        ("neurosky_raw.csv", "NeuroSky", 1536, 512, 0, ["raw"]),
        ("mind_monitor_constant.csv.gz", "Mind Monitor", 1536, 256, 104, ["RAW_AF7", "RAW_TP10"]),
    ],
)
def test_each_program_gives_one_run(read, name, kind, eeg, rate_hz, motion, columns):
    recording = read((INPUTS / name).read_bytes())
    assert recording.format == f"{kind} table"
    assert {k: n for k, n in recording.counts.items() if n} == {"eeg": eeg} | (
        {"motion": motion} if motion else {}
    )
    (run,) = of_kind(recording, Eeg)
    assert (run.start_s, run.rate_hz, recording.duration_s) == (0, rate_hz, eeg / rate_hz)
    assert 3 < run.microvolts.std() < 50
    assert abs(run.microvolts.mean()) < 50
    assert eeg_columns(recording) == columns
    assert len(recording.warnings) == 1
    assert ("0.22 µV" if kind == "NeuroSky" else "--channel") in recording.warnings[0]


def test_channel_takes_an_electrode_a_pair_or_a_number(read, refusal):
    muse = text_of("muselsl_eeg.csv")
    for channel, first in ((None, -0.976), ("af8", -35.156), ("AF8-TP9", -19.043), ("aux", 0)):
        assert read(muse, channel).blocks[0].microvolts[0] == pytest.approx(first, abs=1e-3)
    assert "one of TP9, AF7, AF8, TP10, Right AUX" in refusal(muse, "Cz")
    assert (read(muse).started_at, read(muse).reading.left_out) == (
        START,
        ("TP9", "AF8", "Right AUX"),
    )
    railed = read(text_of("openbci.txt.gz"), "7")
    assert eeg_columns(railed) == ["EXG Channel 7"]
    assert "railed" in railed.warnings[0]


def test_the_best_site_that_works_is_chosen(read, monkeypatch):
    monkeypatch.setattr(raw_table, "_TRIAL_ROWS", 500)
    live, flat = brain(750), np.zeros(750)
    columns = (TIME_S, live, live, flat, np.clip(live, -3, 3), live, live)
    assert eeg_columns(read(table("time,O1,C3,Fpz,Fp1,F3,Pz", *columns))) == ["F3"]
    muse = table("timestamps,TP9,AF7,AF8,TP10", TIME_S, live, live, -live, flat)
    assert eeg_columns(read(muse)) == ["AF8", "TP9"]


def test_a_loose_electrode_is_passed_over(read):
    hiss = np.random.default_rng(0).normal(0, 30, 1700)
    text = table("t,Fp1,C3", np.arange(1700) / 100, hiss, brain(1700))
    assert eeg_columns(read(text)) == ["C3"]


@pytest.mark.parametrize(
    ("header", "per_s", "per_uv"),
    [
        ("Time:250Hz;Fp1", 1, 1),
        ("time_ms\tEEG Fpz-Cz (mV)", 1000, 1e-3),
        ("Timestamp,EEG.AF3", 1000, 1e-6),
        ("t eeg_uv", 1, 1),
    ],
)
def test_any_table_with_an_electrode(read, header, per_s, per_uv):
    mark = next(mark for mark in ";\t, " if mark in header)
    (run,) = read(table(header, TIME_S * per_s, brain(750) * per_uv, mark=mark)).blocks
    assert run.rate_hz == 250
    assert run.microvolts == pytest.approx(brain(750), abs=1e-3)


def test_slow_tables_are_no_raw_eeg(read, refusal):
    seconds = np.arange(60)
    assert read(table("time,bpm,T1,O2", seconds, 60 + seconds % 3, seconds, seconds)).counts[
        "heart_rate"
    ]
    assert "1 rows a second" in refusal(table("time,Fp1,Fp2", seconds, seconds, seconds))
    assert "time_ms" in refusal(table("time,Fp1", seconds, seconds))
    assert "no column of times" in refusal(table("Fp1,Fp2", seconds, seconds))
    assert "NeuroSky" not in refusal(table("time,raw", TIME_S * 2.5, brain(750) + 500))


def test_eeg_id_gives_raw_eeg_when_fast_and_bands_when_slow(read):
    header = "timestampMs,poorSignal,eegRawValue,hr,delta,theta,alphaLow,alphaHigh,betaLow,betaHigh"
    ones = np.ones(512)
    for every_ms, kinds in ((1000 / 512, {Eeg, HeartRate}), (1000, {Bands, HeartRate})):
        time_ms = (START * 1000 + np.arange(512) * every_ms).round()
        columns = (time_ms, ones * 200, brain(512).round(), ones * 60, *[ones] * 8)
        recording = read(table(f"{header},gammaLow,gammaMid", *columns))
        assert set(map(type, recording.blocks)) == {Contact, *kinds}
        assert not of_kind(recording, Contact)[0].quality.any()


def test_lost_samples_stay_gaps(read):
    lines = text_of("muselsl_eeg.csv").splitlines(keepends=True)
    lines[601] = lines[601].replace(",", ",?")
    recording = read("".join(lines[:257] + lines[269:]))
    assert runs(recording) == [(0, 256), (1.05, 332), (2.35, 167)]
    assert "2 gaps, 0.05 s in all" in recording.warnings[-1]
    lines = text_of("openbci.txt.gz").splitlines(keepends=True)
    assert runs(read("".join(lines[:260] + lines[262:]))) == [(0, 255), (1.03, 493)]


def test_a_clock_that_is_put_back_breaks_the_run(read):
    time_s = START + TIME_S - 3600 * (TIME_S >= 2)
    time_s[100] += 86400
    recording = read(table("time,Fp1", time_s, brain(750)))
    assert runs(recording) == [(0, 500), (3, 250)]
    assert "goes back 1 time" in recording.warnings[0]


@pytest.mark.parametrize("true_hz", [256, 255.3, 257])
@pytest.mark.parametrize("burst", [1, 12, 120])
def test_bursts_stalls_and_drift_are_no_gaps_but_a_loss_is(true_hz, burst):
    count = np.arange(96_000)
    late_s = np.random.default_rng(0).exponential(0.01 * (burst > 1), len(count))[count // burst]
    arrived_s = np.maximum.accumulate((count // burst + 1) * burst / true_hz + late_s)
    stalled = (arrived_s > 100) & (arrived_s < 103)
    arrived_s[stalled] = 103
    kept = (count < 72_000) | (count >= 73_200)
    taken = sampling(arrived_s[kept].round(3), None, (256.0,), [])
    assert taken.rate_hz == pytest.approx(true_hz, abs=0.05)
    assert np.sum(np.diff(taken.time_s) > 1.5 / true_hz) == 1
    assert np.abs(taken.time_s - taken.time_s[0] - count[kept] / true_hz).max() < 0.2


@pytest.mark.parametrize(
    ("counter", "rate_hz"),
    [
        (np.arange(1000) * 2 % 256, 125),
        (np.arange(1000) % 201, 200),
        ((np.arange(1000) % 201 + 1) // 2, 200),
        (np.where(np.arange(1000) == 300, 7, np.arange(1000) % 256), 250),
    ],
    ids=["Daisy", "old Ganglion", "Ganglion", "damaged"],
)
def test_each_board_counts_in_its_own_way(counter, rate_hz):
    kept = np.r_[:451, 455:1000]
    arrived_s = kept // 100 * 100 / rate_hz
    taken = sampling(arrived_s, counter[kept].astype(np.float32), (float(rate_hz),), [])
    assert taken.time_s == pytest.approx(kept / rate_hz)


def each_row(text, change):
    return "".join(f"{change(x) if x[0].isdigit() else x}\n" for x in text.splitlines())


def test_every_version_of_openbci(read):
    old, new = text_of("openbci_old.txt.gz"), text_of("openbci.txt.gz")
    names = new.splitlines()[4]
    rows = each_row(new.split(f"{names}\n")[1], lambda row: "\t".join(row.split(", ")[:-1]))
    versions = {
        "clock alone": each_row(old, lambda row: row.rpartition(", ")[0]),
        "no times": each_row(old, lambda row: row.rsplit(", ", 2)[0]),
        "no count": old.replace("%Number of channels = 8", "%"),
        "commas": each_row(old, lambda row: row.replace(".", ",", 11)),
        "zeros for names": new.replace(names, ", ".join("0" * 25)),
        "BrainFlow": rows,
    }
    for version, text in versions.items():
        recording, usual = (
            read(text),
            read(new if version in ("zeros for names", "BrainFlow") else old),
        )
        assert runs(recording) == runs(usual), version
        for kind, field in ((Eeg, "microvolts"), (Motion, "xyz_g")):
            got, right = (getattr(of_kind(each, kind)[0], field) for each in (recording, usual))
            assert np.array_equal(got, right), version


OPENINGS = [text_of(path.name).splitlines()[:14] for path in sorted(INPUTS.iterdir())]
OPENINGS.append(table("time,Fp1,x,y,z", *[TIME_S[:9]] * 5).splitlines())
PLACES = st.integers(0, 10_000)


@settings(max_examples=50)
@given(st.sampled_from(OPENINGS), st.lists(st.tuples(PLACES, PLACES, CELLS), max_size=4), PLACES)
def test_damaged_and_truncated_tables(read, lines, changes, cut):
    rows = [line.split(",") for line in lines]
    for row, column, cell in changes:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = cell
    data = "\n".join(map(",".join, rows)).encode(errors="replace")
    read_or_refuse(read, data[: len(data) - cut % len(data)])


@settings(max_examples=20)
@given(st.sampled_from(OPENINGS), st.integers(1, 7), st.binary())
def test_arbitrary_bytes_under_a_header(read, lines, count, rest):
    read_or_refuse(read, "\n".join([*lines[:count], ""]).encode() + rest)
