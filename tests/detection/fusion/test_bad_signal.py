"""Missing or bad signal is no evidence of sleep, and interference does not fool `fusion`."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from napterm.model import samples
from napterm.model.bands import FIVE_BANDS
from napterm.model.samples import Bands, Beats, Contact, Eeg, HeartRate, Motion
from napterm.recordings.read import read_recording
from napterm.signals.eeg import from_raw
from napterm.signals.recent import Series
from tests.detection.fusion.sleepers import NEVER, band_powers, beats, motion, pulse, raw_eeg, run
from tools.train.damage import Damage, damaged

SECONDS = np.arange(1.0, 1500)
EPOCHS = SECONDS[29::30]
EEG_S = np.arange(1500 * 128) / 128


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def eeg(microvolts):
    return Eeg(0.0, 128, microvolts.astype(np.float32))


def contact(quality, sensor):
    return Contact(np.array([1.0]), np.array([quality]), sensor)


FAULTS = {
    "nothing": (list, "No sensor"),
    "0 bpm": (lambda: [HeartRate(SECONDS, 0 * SECONDS)], "no steady reading"),
    "wild bpm": (lambda: [HeartRate(SECONDS, 120 + 70 * noise(1499))], "no steady reading"),
    "frozen bpm": (lambda: [HeartRate(SECONDS, 0 * SECONDS + 55)], "stuck"),
    "frozen beats": (lambda: [Beats(SECONDS, 0 * SECONDS + 1000)], "stuck"),
    "a pulse a minute": (lambda: [pulse(every_s=60)], "too seldom"),
    "strap off": (lambda: [pulse(), contact(0, "heart")], "off the skin"),
    "on a table": (lambda: [motion(0, breath_g=0)], "no breathing"),
    "loose wire": (lambda: [Motion(SECONDS, np.zeros((1499, 3)))], "No sensor"),
    "flat EEG": (lambda: [eeg(0 * EEG_S + 3)], "flat"),
    "clipped EEG": (lambda: [eeg((raw_eeg().microvolts * 1e3).clip(-450, 450))], "off the scale"),
    "open input": (lambda: [eeg(noise(len(EEG_S)) + 80 * np.sin(315 * EEG_S))], "only noise"),
    "slow EEG": (lambda: [Eeg(0.0, 32, noise(48_000).astype(np.float32))], "too slowly"),
    "poor contact": (lambda: [raw_eeg(), band_powers(), contact(0.7, "eeg")], "poor contact"),
    "zero bands": (lambda: [Bands(EPOCHS, np.zeros((49, 5)), FIVE_BANDS)], "flat"),
    "frozen bands": (lambda: [Bands(EPOCHS, np.ones((49, 5)), FIVE_BANDS)], "flat"),
}


@pytest.mark.parametrize("awake_for_s", [0, 300])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_never_taken_for_sleep(fault, awake_for_s):
    make, words = FAULTS[fault]
    working = [samples.split(b, awake_for_s)[0] for b in (pulse(NEVER), band_powers(NEVER))]
    blocks = working + [samples.shifted(block, awake_for_s) for block in make()]
    nap = run(blocks, until_s=1440)
    assert nap.outcome.detected_s is None
    assert words in nap.watch.estimate.problem


@pytest.mark.parametrize(
    "make",
    [
        lambda: pulse(NEVER, end_s=3600),
        lambda: band_powers(NEVER, end_s=3600),
        lambda: HeartRate(np.arange(1.0, 3601), (66 + 2 * noise(3600)).round()),
        lambda: Bands(np.arange(30.0, 3601, 30), np.exp(0.1 * noise(120, 5)), FIVE_BANDS),
    ],
)
def test_an_hour_in_which_nothing_changes_is_not_sleep(make):
    assert run([make()], limit_s=3600).outcome.detected_s is None


@pytest.mark.parametrize("onset_s", [NEVER, 600])
def test_a_busy_pulse_of_110_is_not_sleep_even_when_it_steadies(onset_s):
    for sensor in (pulse, beats):
        outcome = run([sensor(onset_s, end_s=1500, bpm=110)], smart_wake=True, until_s=1500).outcome
        assert (outcome.detected_s, outcome.alarm_s) == (None, None)


@cache
def cool_down():
    recording = read_recording(str(Path(__file__).with_name("exercise_recovery_rr.txt")))
    return run(recording.blocks, smart_wake=True, until_s=1500).outcome


def test_a_cool_down_after_exercise_is_not_announced_as_sleep():
    assert (cool_down().detected_s, cool_down().alarm_s) == (None, None)


def test_a_cool_down_after_exercise_is_not_counted_as_sleep():
    assert cool_down().slept_s < 180
    assert "your pulse is not at rest yet" in cool_down().evidence


@cache
def clean_outcome():
    return run([beats()]).outcome


@pytest.mark.parametrize(
    "damage",
    [Damage(2, missed=0.02, doubled=0.01, gaps=0.035), Damage(10), Damage(30)],
    ids=["strap", "jitter 10", "jitter 30"],
)
def test_damaged_beats_change_little(damage):
    clean = beats()
    series = damaged(Series(clean.time_s, clean.rr_ms), damage, np.random.default_rng(0))
    outcome = run([Beats(*series)]).outcome
    assert outcome.onset_s == pytest.approx(clean_outcome().onset_s, abs=120)
    assert outcome.alarm_s == pytest.approx(clean_outcome().alarm_s, abs=180)


def test_ectopic_beats_change_little():
    clean = beats()
    rr_ms = clean.rr_ms.copy()
    early = np.arange(20, len(rr_ms) - 1, 25)
    rr_ms[early + 1] += 0.4 * rr_ms[early]
    rr_ms[early] *= 0.6
    time_s = clean.time_s + np.cumsum(rr_ms - clean.rr_ms) / 1000
    onset_s = run([Beats(time_s, rr_ms)]).outcome.onset_s
    assert onset_s == pytest.approx(clean_outcome().onset_s, abs=90)


INTERFERENCE = {
    "mains": 200 * np.sin(2 * np.pi * 50 * EEG_S),
    "a line among the spindles": 15 * np.sin(2 * np.pi * 13.3 * EEG_S) * (EEG_S > 240),
    "blinks": 150 * np.exp(-(((EEG_S % 15 - 7) / 0.1) ** 2)) * (EEG_S < 300),
    "an offset": 0 * EEG_S + 800,
}


@pytest.mark.parametrize("kind", INTERFERENCE)
def test_interference_neither_hides_sleep_nor_makes_it(kind):
    onset_s = run([eeg(raw_eeg().microvolts + INTERFERENCE[kind])]).outcome.onset_s
    assert onset_s == pytest.approx(run([raw_eeg()]).outcome.onset_s, abs=90)
    awake = eeg(raw_eeg(onset_s=NEVER).microvolts + INTERFERENCE[kind])
    assert run([awake]).outcome.detected_s is None


def test_a_steady_line_is_left_out_of_its_band():
    clean = raw_eeg().microvolts[: 30 * 128]
    line = 30 * np.sin(2 * np.pi * 13.25 * EEG_S[: len(clean)])
    assert from_raw([eeg(clean + line)]) == pytest.approx(from_raw([eeg(clean)]), rel=0.25)


def test_settling_down_is_not_falling_asleep():
    awake = band_powers(NEVER)
    power = awake.power * np.where(awake.time_s[:, None] <= 240, (400, 200, 40, 20, 15), 1)
    assert run([replace(awake, power=power)]).outcome.detected_s is None


def test_a_headset_put_on_late_starts_a_new_baseline():
    worn = band_powers(1200)
    power = worn.power * np.where(worn.time_s[:, None] <= 120, 1e-3, 1)
    assert run([replace(worn, power=power)]).outcome.onset_s == pytest.approx(1200, abs=180)


def test_a_headset_taken_off_unreported_is_not_sleep():
    awake = band_powers(NEVER)
    off = 1e-4 * np.exp(0.1 * noise(*awake.power.shape))
    power = np.where(awake.time_s[:, None] <= 1200, awake.power, off)
    assert run([replace(awake, power=power)]).outcome.detected_s is None
