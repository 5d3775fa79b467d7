import gzip

import numpy as np
import pytest

from napterm.model import samples
from napterm.model.bands import FIVE_BANDS
from napterm.signals.eeg import Fault, from_raw
from tests.protocols.athena_packets import STARTED_AT, UUID, capture

UV = 1450 / 16383
LINES = capture(8)
TEXT = "".join(LINES)


@pytest.mark.parametrize("channels", [4, 8])
def test_reads_eeg_and_motion_in_any_preset(read, channels):
    recording = read("".join(capture(3, channels=channels)))
    eeg, motion = recording.blocks
    assert eeg.microvolts == pytest.approx(np.full(3 * 256, 100 * UV))
    assert motion.xyz_g.tolist() == [[0, -0.5, 1]] * 3 * 52
    assert min(eeg.start_s, motion.time_s[0]) == 0
    assert recording.duration_s == pytest.approx(3, abs=0.1)
    assert recording.started_at == pytest.approx(STARTED_AT, abs=0.1)
    assert recording.warnings == []


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n\r\n").encode("utf-16"),
        gzip.compress(TEXT.upper().rstrip().encode()),
        LINES[0].replace("273e0013", "273e0001") + TEXT.replace("273e0013", "273e0014"),
    ],
    ids=["utf-16", "gzip", "other characteristics"],
)
def test_untidy_files_read_the_same(read, content):
    recording = read(content)
    assert (recording.counts["eeg"], recording.warnings) == (8 * 256, [])


@pytest.mark.parametrize(
    ("name", "level"), [("af7", 130), ("AF8 - TP9", -40), ("AUX_4", 4), ("AF7\u2212AUX1", 129)]
)
def test_a_channel_or_a_pair_can_be_chosen(read, name, level):
    eeg, _ = read("".join(capture(1, channels=8)), name).blocks
    assert eeg.microvolts == pytest.approx(level * UV)


@pytest.mark.parametrize("name", ["Fp1", "AUX1", "AF7-AF7", "AF7-AF8-TP9", ""])
def test_a_channel_that_is_not_there_is_refused(refusal, name):
    assert f"no channel '{name}'. Give --channel one of TP9, AF7, AF8, TP10" in refusal(TEXT, name)


@pytest.mark.parametrize("lost", [1, 31, 40, 64, 70])
def test_lost_packets_leave_a_gap_even_if_the_counter_wraps_in_it(read, lost):
    recording = read("".join(LINES[:20] + LINES[20 + lost :]))
    before, after, _ = recording.blocks
    assert (len(before.microvolts), len(after.microvolts)) == (20 * 16, (108 - lost) * 16)
    assert after.start_s - before.start_s == pytest.approx((20 + lost) / 16, abs=0.03)
    assert "the EEG has 1 gap" in recording.warnings[0]


@pytest.mark.parametrize("kept", [10, 50, 200, 201])
def test_a_last_line_that_is_cut_off_is_skipped(read, kept):
    recording = read("".join(LINES[:16]) + LINES[16][:kept])
    assert recording.counts["eeg"] == 256
    (warning,) = recording.warnings
    assert "1 line, cut off or not understood. The first is line 17." in warning


def test_a_clock_that_is_set_back_loses_nothing(read):
    recording = read("".join(LINES[:40]) + "".join(LINES[40:]).replace("T22:", "T21:"))
    assert (recording.counts["eeg"], len(recording.blocks)) == (8 * 256, 2)
    assert "its clock goes back at line 41" in recording.warnings[0]


def test_a_capture_without_samples_is_refused(refusal):
    assert "no EEG or motion" in refusal(f"2025-01-01T10:00:00\t{UUID}\t00ff\n")


def test_clean_eeg_passes_the_quality_checks_although_both_electrodes_hum(read):
    wander = np.random.default_rng(1).normal(0, 20, 14 * 256).cumsum().astype(int)
    hum = (3000 * np.sin(2 * np.pi * 50 * np.arange(14 * 256) / 256)).astype(int)
    lines = capture(14, levels=lambda n: (0, int(wander[n] + hum[n]), 0, int(hum[n])))
    eeg, _ = read("".join(lines)).blocks
    assert eeg.microvolts == pytest.approx(wander * UV, abs=1e-3)
    assert FIVE_BANDS[from_raw([eeg]).argmax()] == "delta"


@pytest.mark.parametrize(
    ("name", "sizes", "duration_s"),
    [("p21", [15532, 3153], 60.7), ("battery-58", [2736, 555], 10.7)],
)
def test_real_captures(corpus, read, name, sizes, duration_s):
    content = (corpus / f"captures/athena-{name}.txt").read_bytes()
    recording = read(content)
    eeg, motion = recording.blocks
    assert (list(map(samples.size, recording.blocks)), recording.warnings) == (sizes, [])
    assert recording.duration_s == pytest.approx(duration_s, abs=0.1)
    assert np.median(np.linalg.norm(motion.xyz_g, axis=1)) == pytest.approx(1, abs=0.03)
    # Mains hum saturates the electrodes. It proves the rate, and must not pass for a brain.
    hum = read(content, "AF7").blocks[0].microvolts
    spectrum = np.abs(np.fft.rfft(hum - hum.mean()))
    assert spectrum.argmax() * eeg.rate_hz / sizes[0] == pytest.approx(50, abs=0.3)
    assert from_raw([eeg]) is Fault.CLIPPED
