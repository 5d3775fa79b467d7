import gzip
import io

import edfio
import numpy as np
import pytest

RAMP = np.linspace(-100, 100, 400)


def signal(label, scale=1.0, unit="uV", rate_hz=100, kind=edfio.EdfSignal):
    values = np.linspace(-100, 100, 4 * rate_hz) * scale
    bounds = (-200 * scale, 200 * scale)
    return kind(values, rate_hz, label=label, physical_dimension=unit, physical_range=bounds)


def edf(*signals, kind=edfio.Edf):
    file = io.BytesIO()
    kind(signals, annotations=[edfio.EdfAnnotation(1, None, "Lights off")]).write(file)
    return file.getvalue()


def patched(data, at, text):
    return data[:at] + text + data[at + len(text) :]


@pytest.mark.parametrize(("unit", "scale"), [("uV", 1), ("mV", 1e-3), ("V", 1e-6)])
def test_values_come_in_microvolts(read, unit, scale):
    recording = read(edf(signal("Fp1", scale, unit)))
    (block,) = recording.blocks
    assert block.microvolts == pytest.approx(RAMP, abs=0.01)
    assert (block.start_s, block.rate_hz, block.clip_uv) == (0, 100, pytest.approx(200, rel=0.01))
    assert (recording.duration_s, recording.counts["eeg"], recording.warnings) == (4, 400, [])


def test_bdf_packed_with_gzip(read):
    signals = [signal(label, kind=edfio.BdfSignal) for label in ("Status", "Fz")]
    (block,) = read(gzip.compress(edf(*signals, kind=edfio.Bdf))).blocks
    assert block.microvolts == pytest.approx(RAMP, abs=1e-4)


@pytest.mark.parametrize(
    ("channel", "scale"), [(None, 3), ("eeg pz-oz", 2), ("Pz", 2), ("EOG Fp1", 1)]
)
def test_the_forehead_is_chosen_unless_a_channel_is_named(read, channel, scale):
    data = edf(signal("EOG Fp1", 1), signal("EEG Pz-Oz", 2), signal("EEG Fpz-Cz", 3))
    assert read(data, channel).blocks[0].microvolts[-1] == pytest.approx(100 * scale, abs=0.1)


def test_an_unclear_channel_lists_the_choices(refusal):
    data = edf(signal("left in"), signal("right in"), signal("Resp", rate_hz=1))
    for channel in (None, "in", "Fp1"):
        assert "one of: 'left in', 'right in', 'Resp'" in refusal(data, channel)
    assert "not EEG" in refusal(data, "resp")
    for other in (signal("ECG"), signal("II", unit="mV"), signal("Mask", unit="cmH2O")):
        assert "no channel is named as EEG" in refusal(edf(other))


def test_without_a_named_site_the_choice_is_reported(read):
    numbered = read(edf(signal("Status"), signal("A1"), signal("A2")))
    assert "read the channel 'A1' as EEG" in numbered.warnings[0]
    oximeter = read(edf(signal("SpO2", unit="%", rate_hz=1), signal("PR", unit="bpm", rate_hz=1)))
    assert "read the channel 'PR' as heart rate" in oximeter.warnings[0]


def test_a_header_that_bends_the_rules(read):
    sloppy = patched(patched(edf(signal("Fp1")), 1, bytes(7)), 12, b"\n")
    assert read(sloppy).counts["eeg"] == 400
    assert "last data record is cut off" in read(patched(sloppy, 236, b"-1")[:-9]).warnings[0]


def test_a_pulse_channel_is_heart_rate(read):
    pulse = edfio.EdfSignal(np.array([60.0, 61, 62, 63]), 1, label="HR", physical_dimension="bpm")
    (block,) = read(edf(signal("Fp1"), pulse), "HR").blocks
    assert block.bpm == pytest.approx([60, 61, 62, 63], abs=0.001)


def test_a_cut_off_file_and_an_unknown_length(read):
    data = edf(signal("Fp1"))
    cut = read(data[:-50])
    assert cut.blocks[0].microvolts == pytest.approx(RAMP[:300], abs=0.01)
    assert "promises 4 data records, but it has 3" in cut.warnings[0]
    unknown = read(patched(data, 236, b"-1      "))
    assert (unknown.counts["eeg"], unknown.warnings) == (400, [])


def test_gaps_in_a_discontinuous_file(read, refusal):
    data = patched(edf(signal("Fp1")), 192, b"EDF+D")
    recording = read(
        data.replace(b"+2\x14\x14", b"+7\x14\x14").replace(b"+3\x14\x14", b"+8\x14\x14")
    )
    assert [(run.start_s, len(run.microvolts)) for run in recording.blocks] == [(0, 200), (7, 200)]
    assert recording.duration_s == 9
    assert "record 4 is timed before" in refusal(data.replace(b"+2\x14\x14", b"+7\x14\x14"))


def test_the_start_is_local_time(read):
    data = patched(edf(signal("Fp1")), 168, b"05.01.2413.00.00")
    assert read(data).started_at is None  # its recording field says that the date is withheld
    assert read(patched(data, 88, b"Startdate 05-JAN-2024")).started_at == 1704456000


@pytest.mark.parametrize(
    ("at", "text", "cause"),
    [
        (252, b"9999", "ends inside"),
        (252, b"two ", "number of signals is 'two'"),
        (244, b"0       ", "length of a data record"),
        (236, b"99999999", "more than 31 days"),
        (464, b"nan     ", "no usable range"),
    ],
)
def test_a_damaged_header(refusal, at, text, cause):
    assert cause in refusal(patched(edf(signal("Fp1")), at, text))
