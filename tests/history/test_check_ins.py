"""A nap with check-ins through the store, a report, an export and a backup, and its settings."""

from pathlib import Path

import pytest

DECISIONS = ("onset_s", "detected_s", "slept_s", "alarm_s", "alarm_reason", "check_ins_s")


def test_check_ins_survive_the_store_a_backup_and_an_export(napterm):
    rows = "".join(f"{s},{int(s < 400)}\n" for s in range(10, 1500, 10) if s % 20 or s > 400)
    Path("a.csv").write_text(f"time_s,tap\n{rows}")
    (first,) = napterm("replay", "a.csv", "--check-ins", "--nap", 10, "--save", "--json").lines
    assert first["onset_s"]
    assert first["check_ins_s"]

    napterm("export", "backup", "-o", "b.db")
    napterm("history", "delete", 1, "--yes")
    napterm("import", "b.db")
    napterm("export", "nap", "-o", "nap")
    assert {file.name for file in Path("nap").iterdir()} == {"nap.json", "taps.csv", "button.csv"}
    (again,) = napterm("replay", "nap", "--json").lines
    assert [again[key] for key in DECISIONS] == [first[key] for key in DECISIONS]

    (report,) = napterm("report", "--json").lines
    assert [check_in["time_s"] for check_in in report["check_ins"]] == first["check_ins_s"]
    assert f"{report['tones']} asked" in napterm("report").out
    assert f"{report['tones_missed']} missed" in napterm("report", "nap").out


@pytest.mark.parametrize(
    ("flag", "word", "key", "value"),
    [
        ("--check-ins", "off", "check_ins", False),
        ("--check-ins", "auto", "check_ins", None),
        ("--tone-db", "-45", "tone_db", -45),
        ("--are-you-up", "off", "are_you_up_min", 0),
    ],
)
def test_a_setting_is_kept_and_can_be_restored(napterm, flag, word, key, value):
    napterm("profile", "edit", "--check-ins", "on", "--are-you-up", 3)
    assert word in napterm("profile", "edit", flag, word).out
    assert napterm("profile", "--json").lines[0][key] == value
    napterm("export", "backup", "-o", "b.db")
    assert napterm("import", "b.db").err.count("warning") == 0


def test_a_tone_louder_than_the_alarm_is_refused(napterm):
    assert "from -70 to 0" in napterm("profile", "edit", "--tone-db", 5, code=2).err
