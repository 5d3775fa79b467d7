import zipfile

import pytest

from napterm.errors import NaptermError
from napterm.model.sleeper import Baseline
from napterm.recordings.formats.apple_health import read_baselines

PROLOG = '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE HealthData [\n%s]>\n<HealthData>\n'
JANUARY_5_AT = 1704409200  # midnight at +01:00


def record(kind, start, value, unit="ms"):
    return (
        f' <Record type="HKQuantityTypeIdentifier{kind}" sourceName="Zoë&apos;s > watch" '
        f'unit="{unit}" startDate="{start} +0100" value="{value}">\n'
        '  <InstantaneousBeatsPerMinute bpm="55" time="3:10:02,11 AM"/>\n </Record>\n'
    )


XML = (
    PROLOG % "<!ELEMENT HealthData ANY>"
    + record("RestingHeartRate", "2024-01-06 00:01:00", 58, "count/min")
    + record("HeartRate", "2024-01-05 09:00:00", 99, "count/min") * 3000
    + record("RestingHeartRate", "2024-01-05 00:01:00", 56, "count/min")
    + record("HeartRateVariabilitySDNN", "2024-01-05 03:00:00", "40,5")
    + record("HeartRateVariabilitySDNN", "2024-01-05 11:00:00 PM", 50)
    + record("HeartRateVariabilitySDNN", "2024-01-05 12:00:00", "nan")
    + record("HeartRateVariabilitySDNN", "2024-02-31 12:00:00", 70)
    + "</HealthData>\n"
)
DAYS = [Baseline(JANUARY_5_AT, 56, 45.25), Baseline(JANUARY_5_AT + 86400, 58, None)]


def archive(tmp_path, xml):
    path = tmp_path / "Export.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("apple_health_export/export_cda.xml", "<ClinicalDocument/>" + " " * 10**6)
        file.writestr("apple_health_export/导出.xml", xml)
    return path


def test_a_localised_export_gives_one_baseline_a_day(tmp_path):
    shares = []
    assert read_baselines(archive(tmp_path, XML), shares.append) == DAYS
    assert shares == sorted(shares)
    assert (shares[0] < 0.5, shares[-1]) == (True, 1)


def test_unpacked_xml_with_records_across_chunks(tmp_path):
    resting = (record("RestingHeartRate", "2024-01-05 00:01:00", bpm) for bpm in (50, 70) * 1500)
    path = tmp_path / "export.xml"
    path.write_text(PROLOG % "" + "".join(resting) + "</HealthData>", encoding="utf-16")
    assert read_baselines(path, lambda share: None) == [Baseline(JANUARY_5_AT, 60, None)]


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (PROLOG % '<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">' + "&b;</HealthData>", "XML entities"),
        (PROLOG % "" + "<a/>" * (5 << 20), "200 times its size"),
        (PROLOG % "" + '<Record type="' + "a" * 600_000, "longer than 64 kB"),
        (XML[:-200], "cut off"),
        ("<gpx/>", "not an Apple Health export"),
    ],
    ids=["entities", "bomb", "endless tag", "cut off", "other"],
)
def test_refusals(tmp_path, xml, cause):
    with pytest.raises(NaptermError, match=f"Export.zip: .*{cause}"):
        read_baselines(archive(tmp_path, xml), lambda share: None)


def test_a_damaged_archive(tmp_path):
    path = archive(tmp_path, XML)
    data = path.read_bytes()
    for damaged in (data[:-100], data[:2000] + b"oops" + data[2004:]):
        path.write_bytes(damaged)
        with pytest.raises(NaptermError, match="damaged"):
            read_baselines(path, lambda share: None)
