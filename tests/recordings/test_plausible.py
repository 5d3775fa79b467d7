from pathlib import Path

import numpy as np
import pytest

from napterm.recordings.reading import Clock, Used
from napterm.recordings.waveform import is_wave

INPUTS = Path(__file__).with_name("inputs")
WAVE = (INPUTS / "pulse_wave_bare.csv").read_text()


def lines(values, step_s=None, header=None):
    rows = (f"{n * step_s:g},{v:g}" if step_s else f"{v:g}" for n, v in enumerate(values))
    return "".join(f"{row}\n" for row in [header] * bool(header) + list(rows))


def wave(kind, hz):
    random = np.random.default_rng(1)
    time_s = np.arange((120 if kind == "breathing" else 30) * hz) / hz
    ends_s = np.cumsum(random.normal(*((4, 0.5) if kind == "breathing" else (0.85, 0.03)), 60)) - 5
    phase = np.interp(time_s, ends_s, np.arange(60)) % 1

    def bump(at, width):
        return np.exp(-(((phase - at) / width) ** 2) / 2)

    shape = {
        "pulse": bump(0.25, 0.08) + 0.4 * bump(0.55, 0.12),
        "ecg": bump(0.3, 0.015) + 0.3 * bump(0.6, 0.06),
        "breathing": np.sin(2 * np.pi * phase) / 2,
    }[kind]
    return np.round(700 + 300 * shape + 30 * np.sin(time_s) + random.normal(0, 2, len(time_s)))


def breathing_beats(breath_s, swing_ms):
    random, time_s, rr_ms = np.random.default_rng(2), 0.0, []
    while time_s < 900:
        rr_ms.append(850 + swing_ms * np.sin(2 * np.pi * time_s / breath_s) + random.normal(0, 8))
        time_s += rr_ms[-1] / 1000
    return np.round(rr_ms)


def test_a_bare_pulse_wave_is_refused_unless_it_is_called_beats(read, refusal):
    message = refusal(WAVE)
    assert all(words in message for words in ("pulse wave", "not beat intervals", "put RR above"))
    named = read(f"RR\n{WAVE}")
    assert named.counts["beats"] == 3000
    assert "looks like a waveform" in named.warnings[0]


@pytest.mark.parametrize(
    ("kind", "hz"), [("pulse", 25), ("pulse", 500), ("ecg", 130), ("ecg", 1000), ("breathing", 25)]
)
def test_waves_at_any_rate(kind, hz):
    values = wave(kind, hz)
    assert is_wave(values)
    assert is_wave(np.append(np.full(len(values) // 2, 512), values))


@pytest.mark.parametrize(
    "content",
    [
        lines((wave("ecg", 130) - 720) / 300),
        lines(wave("pulse", 100) * 100),
        lines(wave("pulse", 100), 0.01),
        lines(wave("pulse", 100), 0.01, "time_s,hr"),
        lines(wave("pulse", 100), 0.01, "timer,hr"),
        lines(wave("pulse", 100) / 8, 0.01, "time_s,pulse"),
        lines(wave("pulse", 100), 0.01, "time_s,rr"),
    ],
    ids=range(7),
)
def test_waves_in_any_dress(refusal, content):
    assert "a waveform" in refusal(content)


def test_hearts_that_swing_or_stumble_are_beats(read):
    ectopic = breathing_beats(4, 30)
    ectopic[5::37] *= 0.6
    ectopic[6::37] *= 1.4
    recovery = Path(__file__).parents[1] / "detection/fusion/exercise_recovery_rr.txt"
    swinging = [breathing_beats(breath_s, 160) for breath_s in (4, 10, 20)]
    for rr_ms in (*swinging, ectopic, np.loadtxt(recovery)):
        recording = read(lines(rr_ms))
        assert (recording.counts["beats"], recording.warnings) == (len(rr_ms), [])


def test_no_real_heart_is_taken_for_a_wave(corpus):
    paths = [*corpus.glob("beats/slp?7.csv"), *corpus.glob("rest/073*.csv")]
    assert len(paths) > 3
    for path in paths:
        assert not is_wave(np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)), path


def test_steps_and_temperature_are_no_pulse(read, refusal):
    random = np.random.default_rng(3)
    assert "steps" in refusal(lines(random.integers(1, 120, 99), 60, "time_s,hr"))
    assert "temperature" in refusal(lines(random.normal(33, 0.1, 99).round(2), 1, "time_s,hr"))
    assert read(lines(random.integers(33, 38, 99), 5, "time_s,hr")).counts["heart_rate"] == 99


def test_summaries_are_no_recordings(refusal):
    days = "".join(f"2025-03-{day:02},60\n" for day in range(1, 9))
    daily = (INPUTS / "daily_summary.csv").read_text()
    for content in (daily, f"Date,HR\n{days}", f"Day,HR\n{days}", f"Day,Resting\n{days}"):
        assert "one value a day cannot time a nap. Export the readings within" in refusal(content)
    assert "one value an hour" in refusal(lines([60] * 12, 3600, "time_s,bpm"))


@pytest.mark.parametrize(
    "name", ["com.example.band.start_time", "sensor/timestamp", "recorded_at", "Messzeitpunkt"]
)
def test_times_under_any_name(read, name):
    content = (INPUTS / "prefixed_time.csv").read_text()
    recording = read(content.replace("com.example.band.start_time", name))
    assert (recording.counts["heart_rate"], recording.duration_s) == (120, 595)
    assert recording.reading.used[0] == Used(name, "time")
    assert recording.reading.clock is Clock.LOCAL


def test_a_table_accounts_for_its_columns(read):
    header = "a.update_time,a.start_time,a.hr.min,a.hr,RR,gyro.x,SpO2,mood,id\n"
    rows = (f"{1741090000 + n},{1741080000 + n}000,50,60,0.9,0,,calm,{n}\n" for n in range(9))
    reading = read(header + "".join(rows)).reading
    assert reading.used == (
        Used("a.start_time", "time", "Unix ms"),
        Used("a.hr", "heart rate", "bpm"),
        Used("RR", "beat intervals", "s"),
    )
    assert reading.left_out == ("a.update_time", "a.hr.min", "gyro.x", "SpO2")
    assert reading.clock is Clock.UTC
