import numpy as np
import pytest

from napterm.model import samples
from napterm.model.bands import FIVE_BANDS
from napterm.model.samples import Bands, Beats, Contact, Eeg, HeartRate, Motion
from napterm.model.story import Story
from napterm.nap.storyteller import MOST_STEPS, Storyteller


def told(blocks, end_s, chances=()):
    teller = Storyteller(blocks)
    teller.advance(end_s)
    return teller.story(chances)


def beats(per_min, sway=0.03, seconds=300):
    random, time_s, wander, rows = np.random.default_rng(1), 0.0, 0.0, []
    while time_s < seconds:
        wander = 0.9 * wander + random.normal(0, 0.01)
        rr_s = 0.9 * (1 + sway * np.sin(2 * np.pi * per_min / 60 * time_s) + wander)
        time_s += rr_s
        rows.append((time_s, 1000 * rr_s))
    return Beats(*np.array(rows).T, "strap")


def chest(per_min, sway_g=0.004):
    time_s = np.arange(7500) / 25
    xyz_g = np.random.default_rng(2).normal((0, 0, 1), 0.003, (len(time_s), 3))
    xyz_g[:, 1] += sway_g * np.sin(2 * np.pi * per_min / 60 * time_s)
    return Motion(time_s, xyz_g, "chest")


def brain(*rhythms_hz, gain=1.0):
    """Half a minute of each rhythm, waxing and waning over a falling background."""
    random, count = np.random.default_rng(3), 3840 * len(rhythms_hz)
    noise = np.fft.rfft(random.normal(0, 30, count)) / (2 + np.fft.rfftfreq(count, 1 / 128)) ** 0.8
    time_s = np.arange(count) / 128
    rhythm = 6 * np.sin(2 * np.pi * np.repeat(rhythms_hz, 3840) * time_s) * (time_s % 13 < 5)
    return Eeg(0, 128, (gain * (np.fft.irfft(noise) + rhythm)).astype(np.float32))


@pytest.mark.parametrize("sensor", [beats, chest])
@pytest.mark.parametrize("per_min", [10, 15, 24])
def test_a_known_rate_of_breathing_is_found(sensor, per_min):
    assert told([sensor(per_min)], 300).breaths_per_min[1:] == pytest.approx([per_min] * 9, abs=0.4)


@pytest.mark.parametrize(
    "blocks", [[beats(15, sway=0)], [chest(15, sway_g=0)], [beats(6)], [beats(12), chest(18)]]
)
def test_no_breathing_is_claimed_where_none_is_clear(blocks):
    assert told(blocks, 300).breaths_per_min == ()


def test_the_spectrum_shows_each_rhythm_whatever_the_gain():
    spectrum = told([brain(10, 6, 13)], 90).spectrum
    assert [step.index(max(step)) + 1 for step in spectrum] == [10, 6, 13]
    assert all(max(step) >= "8" and sorted(step)[10] <= "3" for step in spectrum)
    assert told([brain(10, 6, 13, gain=8)], 90).spectrum == spectrum


def test_band_powers_give_a_coarse_spectrum():
    powers = np.array([[9, 2.5, 6, 0.7, 1.2], [9, 9, 1.1, 0.7, 1.2]])
    spectrum = told([Bands(np.array([30.0, 60.0]), powers, FIVE_BANDS)], 60).spectrum
    assert [(step[5] == max(step), step[9] == max(step)) for step in spectrum] == [(0, 1), (1, 0)]


def test_a_sensor_off_the_skin_leaves_a_gap():
    off = np.array([30.01, 60.0]), np.array([0.0, 1.0])
    blocks = [brain(10, 10, 10), Contact(*off, "eeg"), beats(15), Contact(*off, "heart", "strap")]
    story = told(blocks, 90)
    assert [bool(step) for step in story.spectrum] == [True, False, True]
    assert [bpm is not None for bpm in story.heart_bpm] == [True, False, True]


def test_how_the_samples_arrive_changes_nothing():
    blocks = rest = [beats(15), chest(15), brain(10, 6, 13)]
    teller = Storyteller()
    for now_s in range(7, 127, 7):
        due, rest = samples.take(rest, now_s)
        for block in due:
            teller.add(block)
        teller.advance(now_s)
    assert teller.story([]) == told(blocks, 126) != Story()


def test_a_long_nap_takes_longer_steps():
    time_s = np.arange(5.0, 36_001, 5)
    story = told([HeartRate(time_s, 70 - time_s / 3600)], 36_000, [0.0] * 600 + [1.0] * 600)
    assert (story.step_s, story.motion_g, story.spectrum) == (240, (), ())
    assert len(story.heart_bpm) == 150 <= MOST_STEPS
    assert story.heart_bpm[::149] == (70, 60)
    assert story.sleep == (0,) * 75 + (1,) * 75


def test_hindsight_revises_the_story_between_steps():
    teller = Storyteller()
    teller.advance(60)
    assert teller.story([0.2, 0.9]) is teller.story([0.2, 0.9])
    assert teller.story([0.0, 0.0]).sleep == (0, 0)
