import numpy as np
import pytest

from napterm.model.samples import size
from napterm.recordings.read import read_recording, together


@pytest.mark.parametrize(
    ("name", "counts", "duration_s"),
    [
        ("wrist/3509524.csv", {"heart_rate": 2820}, 14176),
        ("beats/slp03.csv", {"beats": 24916}, 21599.724),
        ("eeg/44-2.csv", {"bands": 480}, 14400),
        ("exports/rest_rri.txt", {"beats": 910}, 963.434),
        ("captures/tgam-sleep.edf", {"eeg": 3558 * 512}, 3558),
        ("captures/mindwave-awake-1.bin", {"eeg": 165_093, "bands": 322}, 165_093 / 512),
        ("captures/mindwave-awake-2.bin", {"eeg": 135_717, "bands": 265}, 135_717 / 512),
    ],
)
def test_each_format(corpus, name, counts, duration_s):
    recording = read_recording(str(corpus / name))
    assert {kind: count for kind, count in recording.counts.items() if count} == counts
    assert recording.duration_s == duration_s


def test_three_polar_files_are_one_nap(corpus):
    paths = [corpus / "exports" / f"Polar_Sense_{kind}.txt" for kind in ("ACC", "HR", "PPI")]
    nap = together([read_recording(str(path)) for path in paths])
    motion, heart, beats = nap.blocks
    assert nap.counts == {"heart_rate": 548, "beats": 442, "motion": 26526, "eeg": 0, "bands": 0}
    assert (heart.time_s[0], motion.time_s[0], nap.duration_s) == (0, 34.655, 547.658)
    assert size(beats) == 421
    assert np.median(np.linalg.norm(motion.xyz_g, axis=1)) == pytest.approx(1, abs=0.05)
    assert 60000 / np.median(beats.rr_ms) == pytest.approx(np.median(heart.bpm), abs=3)
