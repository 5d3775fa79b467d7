import subprocess
import sys

import numpy as np
import pytest

from napterm.history.report import report_nap
from napterm.history.series import Grid
from napterm.history.spectra import spectra_of
from napterm.model.samples import Beats, Eeg, Motion
from tests.bodies import pulse
from tests.stored import add_sensed_nap

SPAN_S, ONSET_S = 720, 360
GRID = Grid.over(SPAN_S)


def spectra(*blocks):
    return spectra_of(blocks, GRID, ONSET_S, [True] * GRID.steps)


def wave(hz, time_s):
    return np.sin(2 * np.pi * hz * time_s)


def swinging_beats():
    """Stamped to the second, as by a strap. A sine of height h has a power of h²/2."""
    time_s, rr_ms = [0.0], []
    while (now_s := time_s[-1]) < SPAN_S:
        lf, hf, breath_hz = (40, 20, 0.3) if now_s < ONSET_S else (20, 40, 0.2)
        rr_ms.append(800 + lf * wave(0.06, now_s) + hf * wave(breath_hz, now_s))
        time_s.append(now_s + rr_ms[-1] / 1000)
    return Beats(np.ceil(time_s[1:]), np.array(rr_ms))


def test_known_swings_of_the_heart_are_measured_awake_and_asleep_despite_a_false_beat():
    beats = swinging_beats()
    beats.rr_ms[200:202] += -300, 300
    found = spectra(beats)
    awake, asleep = ((s.lf_ms2, s.hf_ms2, s.lf_hf) for s in found.spectral_hrv)
    assert awake == pytest.approx((800, 200, 4), rel=0.1)
    assert asleep == pytest.approx((200, 800, 0.25), rel=0.1)
    assert found.breathing.median_per_min == pytest.approx({"awake": 18, "asleep": 12}, abs=0.3)
    assert found.left_out == {}


def test_gaps_are_not_bridged():
    beats = swinging_beats()
    kept = (beats.time_s < ONSET_S) | (beats.time_s % 90 > 8)
    found = spectra(Beats(beats.time_s[kept], beats.rr_ms[kept]))
    assert [s.part for s in found.spectral_hrv] == list(found.breathing.median_per_min) == ["awake"]
    assert "clean beats while asleep" in found.left_out["spectral_hrv"]


@pytest.mark.parametrize("noise_ms", [0, 30])
def test_no_breathing_is_found_in_beats_that_have_none(noise_ms):
    rr_ms = np.random.default_rng(0).normal(800, noise_ms, 900)
    found = spectra(Beats(np.cumsum(rr_ms) / 1000, rr_ms))
    assert (found.breathing, bool(found.spectral_hrv)) == (None, bool(noise_ms))


def test_a_pulse_alone_gives_reasons_and_an_accelerometer_adds_breathing():
    alone = spectra(pulse((SPAN_S, 60)))
    assert set(alone.left_out) == {"spectral_hrv", "breathing"}
    time_s = np.arange(SPAN_S * 10) / 10
    xyz_g = np.random.default_rng(0).normal((0, 0, 1), 0.002, (len(time_s), 3))
    assert spectra(Motion(time_s, xyz_g)).breathing is None
    xyz_g[:, 1] += 0.004 * wave(0.25, time_s)
    breathing = spectra(pulse((SPAN_S, 60)), Motion(time_s, xyz_g)).breathing
    assert breathing.source == "motion"
    assert breathing.median_per_min["asleep"] == pytest.approx(15, abs=0.3)


def test_the_spectrogram_follows_alpha_into_theta_and_keeps_a_gap():
    time_s = np.arange(60 * 128) / 128
    runs = [Eeg(at, 128.0, np.float32(20 * wave(hz, time_s))) for at, hz in ((0, 10), (120, 5))]
    found = spectra(*runs).spectrogram
    peaks = [row and found.hz[np.argmax(row)] for row in found.power_db[:12]]
    assert peaks == [10] * 4 + [None] * 4 + [5] * 4
    hiss = np.random.default_rng(0).normal(0, 80, len(time_s))  # 6400 µV² over 64 Hz
    levels = spectra(Eeg(0, 128.0, np.float32(hiss))).spectrogram.power_db[:4]
    assert np.mean(levels) == pytest.approx(20, abs=0.5)


def test_expired_eeg_is_named_as_the_reason(store, monkeypatch):
    nap = add_sensed_nap(store)
    kept = [block for block in store.samples(nap.uid) if not isinstance(block, Eeg)]
    monkeypatch.setattr(store, "samples", lambda _: kept)
    monkeypatch.setattr(store, "eeg_expired", lambda _: True)
    assert report_nap(store, nap).spectra.left_out["spectrogram"] == "the raw EEG has expired"


def test_nothing_but_a_report_loads_scipy():
    program = """
import sys, napterm.engine.daemon, napterm.tui.app
from napterm.cli import history, replay, status
from napterm.cli.replay import save
from napterm.tui.screens.history import naps, report, statistics
assert "scipy" not in sys.modules
import napterm.cli.report
assert "scipy.signal" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
