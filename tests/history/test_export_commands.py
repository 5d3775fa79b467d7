import csv
import io
import json
import stat
import time
import zipfile

import edfio
import numpy as np
import pytest

from napterm import paths
from napterm.model.naps import Rating, Verdict
from napterm.model.sleeper import Profile
from tests.stored import add_sensed_nap, eeg, record, running

DECISIONS = ("detector", "detected_s", "onset_s", "confidence", "alarm_s", "alarm_reason")


def test_an_exported_nap_replays_and_reports_as_it_was(napterm, store):
    add_sensed_nap(store)
    assert "nap-1/eeg.edf" in napterm("export", "--json").lines[0]["files"]
    (stored,), (replayed,) = (
        napterm("report", "--json").lines,
        napterm("replay", "nap-1", "--json").lines,
    )
    assert stored["alarm_reason"] == "timer"
    assert [replayed[key] for key in DECISIONS] == [stored[key] for key in DECISIONS]
    (reported,) = napterm("report", "nap-1", "--json").lines
    assert (reported["detectors"], reported["postures"]) == (
        stored["detectors"],
        stored["postures"],
    )


def test_eeg_is_written_as_edf_plus_until_it_expires(napterm, store, tmp_path):
    add_sensed_nap(store)
    napterm("export", "eeg", 1)
    edf = edfio.read_edf(tmp_path / "nap-1.edf")
    assert edf.reserved == "EDF+C"
    np.testing.assert_allclose(edf.signals[0].data, eeg(120).microvolts, atol=0.01)
    store.prune_raw_eeg(time.time() + 1)
    assert "has expired" in napterm("export", "eeg", "-o", "late.edf", code=1).err
    assert "may replay differently" in napterm("export", 1).err


def test_the_history_as_csv_and_json(napterm, store, tmp_path):
    store.save_nap(record(rating=Rating(Verdict.MISSED, note='=1+1,"é"')))
    (row,) = csv.DictReader(io.StringIO(napterm("export", "history").out))
    lines = napterm("history", "--json").lines
    assert list(row) == list(lines[0])
    assert (row["note"], row["rating"], row["refreshed"]) == ('\'=1+1,"é"', "missed", "")
    assert json.loads(napterm("export", "history", "--json").out) == lines
    napterm("export", "history", "-o", "naps.json")
    assert json.loads((tmp_path / "naps.json").read_text()) == lines


@pytest.mark.parametrize("kind", ["nap", "eeg", "history", "backup"])
def test_no_file_is_replaced_unasked(napterm, store, tmp_path, kind):
    store.save_nap(record())
    store.add_samples("a", [eeg()])
    mine = tmp_path / "mine"
    mine.write_text("mine")
    assert "exists already" in napterm("export", kind, "-o", mine, code=1).err
    assert mine.read_text() == "mine"
    if kind == "nap":
        napterm("export", "-o", tmp_path, code=1)
    else:
        assert (
            "own database" in napterm("export", kind, "-o", paths.database(), "--force", code=1).err
        )
        assert "cannot be written" in napterm("export", kind, "-o", "absent/file", code=1).err
        napterm("export", kind, "-o", mine, "--force")
        assert mine.read_bytes() != b"mine"
        assert stat.S_IMODE(mine.stat().st_mode) == 0o600
    assert list(tmp_path.iterdir()) == [mine]


def test_a_running_nap_is_not_exported(napterm, store):
    store.save_nap(running())
    assert "still running" in napterm("export", 1, code=1).err


def test_a_backup_moves_everything_to_a_new_machine(napterm, store, tmp_path, monkeypatch):
    store.add_profile(Profile("ana", age=30))
    add_sensed_nap(store, rating=Rating(Verdict.TOO_EARLY))
    views = (("history", "--json"), ("profile", "--json"), ("report", "--json"))
    before = [napterm(*view).out for view in views]
    (backup,) = napterm("export", "backup", "--json").lines[0]["files"]
    monkeypatch.setenv("NAPTERM_HOME", str(tmp_path / "new"))
    assert napterm("import", backup).out == "Restored 1 nap, 1 rating, 1 profile.\n"
    assert "nothing new" in napterm("import", backup).out
    assert [napterm(*view).out for view in views] == before


def test_apple_health_gives_the_weeks_baselines(napterm, store, tmp_path):
    day = time.strftime("%Y-%m-%d 08:00:00 +0000", time.gmtime(time.time() - 86_400))
    records = "".join(
        f'<Record type="HKQuantityTypeIdentifier{kind}" startDate="{day}" value="{value}"/>'
        for kind, value in (("RestingHeartRate", 56), ("HeartRateVariabilitySDNN", 48))
    )
    with zipfile.ZipFile(tmp_path / "export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("apple_health_export/export.xml", f"<HealthData>{records}</HealthData>")
    store.add_profile(Profile("ana"))
    for _ in range(2):
        printed = napterm("import", "export.zip", "--profile", "ana", "--json")
    assert "100%" in printed.err
    assert (printed.lines[0]["week_resting_bpm"], printed.lines[0]["week_sdnn_ms"]) == (56, 48)
    assert (len(store.baselines("ana")), store.baselines()) == (1, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "does not exist"),
        (b"", "neither a napterm backup nor"),
        (b"time_s,bpm\n0,60\n", "napterm replay --save"),
        (b"SQLite format 3\0" + bytes(200), "not a sound napterm backup"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"<HealthData></HealthData>", "holds no resting heart rate"),
    ],
)
def test_a_file_that_cannot_be_imported_is_explained(napterm, tmp_path, content, message):
    if content is not None:
        (tmp_path / "file").write_bytes(content)
    assert message in napterm("import", "file", code=1).err
