from dataclasses import replace

import numpy as np
import pytest

from napterm.model.bands import MUSE_BANDS
from napterm.model.samples import Bands, Contact, Eeg
from napterm.signals.eeg import from_bands
from tests.recordings.formats.headsets.tables import START, eeg_columns, of_kind, runs, text_of

SLOW = text_of("mind_monitor_1hz.csv")
CONSTANT = text_of("mind_monitor_constant.csv.gz")


def changed(text, rows, **cells):
    """Numbers the rows that are no events, from 0."""
    header, *lines = text.splitlines()
    table = [line.split(",") for line in lines]
    for row in [row for row in table if row[1]][rows]:
        for name, cell in cells.items():
            row[header.split(",").index(name)] = cell
    return "\n".join([header, *map(",".join, table), ""])


def test_a_row_a_second_gives_bands_and_motion(read):
    recording = read(SLOW)
    assert {k: n for k, n in recording.counts.items() if n} == {"bands": 100, "motion": 100}
    assert (round(recording.duration_s), recording.warnings) == (99, [])
    assert recording.started_at == START - 3600
    assert {"RAW_AF7", "Gyro_X"} <= set(recording.reading.left_out)
    (contact,), (bands,) = of_kind(recording, Contact), of_kind(recording, Bands)
    assert contact.time_s[contact.quality == 0].round().tolist() == [60, 61, 62, 63, 64]
    assert (bands.names, len(bands.time_s)) == (MUSE_BANDS, 95)
    assert np.log10(bands.power[0, 0]) == pytest.approx(
        np.mean([0.6415, 0.6986, 0.6397, 0.4436]), abs=1e-3
    )
    (alone,) = of_kind(read(SLOW, "AF7"), Bands)
    assert set(range(100)) - set(alone.time_s.round()) == set(range(60, 68))


def test_losing_a_loud_electrode_makes_no_step(read):
    loud = changed(SLOW, slice(None), Alpha_TP9="3")
    (bands,) = of_kind(read(changed(loud, slice(20, 40), HSI_TP9="4")), Bands)
    alpha = np.log10(bands.power[:, 2])
    assert alpha[20:40].mean() == pytest.approx(alpha[:20].mean(), abs=0.1)


def test_an_electrode_with_no_power_spoils_no_row(read):
    recording = read(changed(SLOW, slice(None), Delta_TP9="-Infinity"))
    assert (len(of_kind(recording, Bands)[0].time_s), recording.warnings) == (95, [])


def test_constant_mode_keeps_the_place_of_lost_samples(read):
    recording = read(changed(CONSTANT, slice(256, 268), RAW_AF7="NaN", RAW_TP10="NaN"), "AF7")
    assert runs(recording) == [(0, 256), (1.05, 1268)]


def test_constant_mode_avoids_an_electrode_with_no_contact(read):
    text = changed(CONSTANT, slice(None), HSI_TP10="4")
    assert eeg_columns(read(text)) == ["RAW_AF8", "RAW_TP9"]
    assert not of_kind(read(text, "AF7-TP10"), Contact)[0].quality.any()


def test_a_pair_is_railed_where_either_electrode_is(read):
    (run,) = of_kind(read(changed(CONSTANT, slice(0, 5), RAW_TP10="1682.815"), "AF7-TP10"), Eeg)
    assert np.sum(np.abs(run.microvolts) >= 0.999 * run.clip_uv) == 5


def test_the_detector_gets_five_bands_at_any_gain(read):
    (bands,) = of_kind(read(SLOW), Bands)
    power = from_bands(bands)
    assert power == pytest.approx(np.median(bands.power, axis=0)[[0, 1, 2, 3, 3]])
    assert from_bands(replace(bands, power=bands.power * 100)) == pytest.approx(power * 100)
