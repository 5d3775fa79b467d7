"""Judges, for every format alike, whether values can be what they were taken for."""

from dataclasses import replace

import numpy as np

from napterm.model import samples
from napterm.model.numbers import DAY_S
from napterm.model.samples import Bands, Beats, Block, Eeg, Floats, HeartRate, Motion
from napterm.recordings.recording import Recording, Unreadable, count_samples, quoted
from napterm.recordings.waveform import is_wave
from napterm.wording import minutes

WAVE = "a waveform, such as a pulse wave, an ECG or breathing"
WAVE_CURE = "Export beat intervals or heart rate instead."
SUMMARY_CURE = "Export the readings within a day, a minute or less apart."
BEAT_MS = (250, 2500)
_PULSE_BPM = (20, 250)
_SUMMARY_FROM_S = 45 * 60
_RUN_STEP_S, _RUN_STEPS = 15 * 60, 5
_ENOUGH_VALUES = 20


def judged(recording: Recording, warnings: list[str]) -> Recording:
    """Without the kinds of sample that cannot be right. If none is left, it is refused."""
    reading, blocks, counts = recording.reading, recording.blocks, recording.counts
    for kind, key, meaning in (
        (HeartRate, "heart_rate", "heart rate"),
        (Beats, "beats", "beat intervals"),
    ):
        column = next((each.column for each in reading.used if each.meaning == meaning), None)
        own = samples.merged(block for block in blocks if isinstance(block, kind))
        doubts = [_doubt(block, column, warnings) for block in own]
        if not doubts or not all(doubts):
            continue
        blocks = [block for block in blocks if not isinstance(block, kind)]
        if not any(count_samples(blocks).values()):
            raise Unreadable(str(doubts[0]))
        warnings.append(f"{doubts[0]} That column was left out.")
        counts = counts | {key: 0}
        reading = replace(
            reading,
            used=tuple(each for each in reading.used if each.meaning != meaning),
            left_out=(*reading.left_out, column or meaning),
        )
    if step_s := summary_step_s(blocks):
        raise Unreadable(f"this is {a_summary(step_s)}. {SUMMARY_CURE}")
    return replace(recording, blocks=blocks, counts=counts, reading=reading)


def no_pulse(bpm: Floats, column: str | None) -> str | None:
    """Why these are no heart rates. 0 is how a sensor says that it has no reading."""
    if not len(bpm := bpm[bpm > 0]):
        return None
    name, typical = quoted(column) if column else "its pulse", float(np.median(bpm))
    cure = "Export the heart rate instead."
    if not _PULSE_BPM[0] <= typical <= _PULSE_BPM[1]:
        seems = f" It seems to be {WAVE}. {WAVE_CURE}" if is_wave(bpm) else f" {cure}"
        return f"{name} is typically {typical:g}, which is no heart rate.{seems}"
    if len(bpm) < _ENOUGH_VALUES:
        return None
    low = bpm[bpm < _PULSE_BPM[0] + 5]
    if np.median(np.abs(np.diff(np.log(bpm)))) > 0.35 or (
        len(low) > len(bpm) / 5 and len(np.unique(low)) > 5
    ):
        return f"{name} jumps about as a count of steps does, and is no heart rate. {cure}"
    if np.quantile(bpm, 0.95) < 38.5 and np.mean(bpm % 1 > 0) > 0.5:
        return f"{name} stays near {typical:.0f}, as skin temperature does: no heart rate. {cure}"
    return None


def no_beats(rr_ms: Floats, column: str | None) -> str | None:
    """Why these are no beat intervals. A column with no name has only its values to go by."""
    if not len(rr_ms := rr_ms[rr_ms > 0]):
        return None
    if not column and is_wave(rr_ms):
        return (
            f"this seems to be {WAVE}, not beat intervals. {WAVE_CURE} "
            "If they are true intervals, put RR above them."
        )
    if not BEAT_MS[0] <= (typical := np.median(rr_ms)) <= BEAT_MS[1]:
        return f"its beats are typically {typical:g} ms long, which no heart's are. {WAVE_CURE}"
    return None


def _doubt(block: Block, column: str | None, warnings: list[str]) -> str | None:
    if isinstance(block, HeartRate):
        values, doubt, cycle = block.bpm, no_pulse(block.bpm, column), 0.2
    elif isinstance(block, Beats):
        values, doubt, cycle = block.rr_ms, no_beats(block.rr_ms, column), 0.1
    else:
        return None
    # A logger may repeat the latest value in each of its rows, so only changes count.
    changes_s = np.diff(block.time_s[1:][np.diff(values) != 0])
    fast = len(changes_s) and np.quantile(changes_s, 0.75) < cycle
    if doubt or not (fast or (column and isinstance(block, Beats))) or not is_wave(values):
        return doubt
    name = quoted(column) if column else "this"
    if fast:
        return f"{name} seems to be {WAVE}: it swings faster than a heart can. {WAVE_CURE}"
    warnings.append(f"{name} was read as beats, as its name says, but looks like {WAVE}.")
    return None


def sample_times(blocks: list[Block]) -> Floats:
    """When there is a signal, in order. Raw EEG counts once a second."""
    times = [
        np.arange(block.start_s, samples.last_s(block) + 1e-6)
        if isinstance(block, Eeg)
        else block.time_s
        for block in blocks
        if isinstance(block, HeartRate | Beats | Motion | Bands | Eeg) and samples.size(block)
    ]
    return times[0] if len(times) == 1 else np.sort(np.concatenate([np.empty(0), *times]))


def first_run_s(time_s: Floats, step_s: float = _RUN_STEP_S) -> float | None:
    """Where several samples first follow each other within `step_s`."""
    close = np.cumsum(np.append(0, np.diff(time_s) <= step_s))
    runs = np.flatnonzero(close[_RUN_STEPS:] - close[:-_RUN_STEPS] == _RUN_STEPS)
    return float(time_s[runs[0]]) if len(runs) else None


def summary_step_s(blocks: list[Block]) -> float | None:
    """The usual time between samples, if they are nowhere close enough to be a recording."""
    openings = [
        samples.split(each, samples.first_s(each) + 60)[0]
        for each in blocks[:9]
        if samples.size(each)
    ]
    if first_run_s(np.unique(sample_times(openings))) is not None:  # spares sorting a long file
        return None
    time_s = np.unique(sample_times(blocks))
    steps = np.diff(time_s)
    if len(steps) < 2 or first_run_s(time_s) is not None:
        return None
    step_s = float(np.quantile(steps, 0.5, method="lower"))
    return step_s if step_s >= _SUMMARY_FROM_S else None


def a_summary(step_s: float) -> str:
    paces = {3600: "an hour", DAY_S: "a day", 7 * DAY_S: "a week"}
    near = (pace for pace_s, pace in paces.items() if abs(step_s / pace_s - 1) < 0.15)
    return f"a summary: one value {next(near, f'every {minutes(step_s)}')} cannot time a nap"
