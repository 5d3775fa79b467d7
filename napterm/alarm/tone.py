"""What napterm sounds like: an alarm that grows from gentle to loud, and a few soft signals."""

import io
import struct
import wave
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

RAMP_S = 60.0
LONGEST_CLIP_S = 60.0
_QUIETEST_DB = -24.0
_RATE_HZ = 22050
_PHRASE_S = 1.5
# A rising chord: each note's start, pitch and strength. Odd harmonics make it carry on a small
# speaker.
_NOTES = ((0.05, 523.25, 0.55), (0.4, 659.25, 0.7), (0.75, 783.99, 0.85), (1.1, 1046.5, 1.0))
_NOTE_S = 0.38
LEAD_IN_S = 0.4  # an output that has just been opened swallows the start of a sound
HUM_S = 2
_HUM_HZ, _HUM_DB, _HUM_RATE_HZ = 10, -60.0, 8000
# The pitches of the soft signals.
CHECK_IN = (659.25,)
NAP_STARTED = (783.99, 523.25)
ARE_YOU_UP = (523.25, 523.25, 783.99)


@dataclass(frozen=True)
class Clip:
    """A WAV in memory, or else a file that the player must decode and play at `volume`."""

    seconds: float
    wav: bytes | None = None
    path: Path | None = None
    volume: float = 1.0
    name: str = "alarm"


def silence() -> Clip:
    return replace(_clip(np.zeros((_RATE_HZ // 20, 1), np.float32), _RATE_HZ, 0), name="silence")


def chime(rung_s: float, phrases: int = 1) -> Clip:
    """The built-in tone, as loud as it should be when the alarm has rung for `rung_s`."""
    phrase = np.zeros(round(_PHRASE_S * _RATE_HZ), np.float32)
    time_s = np.arange(round(_NOTE_S * _RATE_HZ)) / _RATE_HZ
    envelope = np.minimum(time_s / 0.01, 1) * np.sqrt(1 - time_s / _NOTE_S)
    for start_s, pitch_hz, strength in _NOTES:
        note = sum(np.sin(2 * np.pi * k * pitch_hz * time_s) / k for k in (1, 3, 5))
        first = round(start_s * _RATE_HZ)
        phrase[first : first + len(time_s)] += strength * envelope * note
    phrase *= 32000 / np.abs(phrase).max()
    return _clip(np.tile(phrase, phrases)[:, None], _RATE_HZ, rung_s)


def soft(pitches_hz: tuple[float, ...], level_db: float, lead_in_s: float = LEAD_IN_S) -> Clip:
    """Pure notes that swell and fade, `level_db` against the alarm at its loudest."""
    time_s = np.arange(round(_NOTE_S * _RATE_HZ)) / _RATE_HZ
    envelope = 32000 * 10 ** (min(level_db, 0) / 20) * np.sin(np.pi * time_s / _NOTE_S)
    notes = [envelope * np.sin(2 * np.pi * pitch_hz * time_s) for pitch_hz in pitches_hz]
    sound = np.concatenate([np.zeros(round(lead_in_s * _RATE_HZ)), *notes]).round()
    return replace(_clip(sound.astype(np.float32)[:, None], _RATE_HZ, RAMP_S), name="tone")


def hum() -> tuple[bytes, bytes]:
    """The header of a WAV that lasts for a day, and `HUM_S` of a note too deep to be heard."""
    time_s = np.arange(HUM_S * _HUM_RATE_HZ) / _HUM_RATE_HZ
    note = 32000 * 10 ** (_HUM_DB / 20) * np.sin(2 * np.pi * _HUM_HZ * time_s)
    size = 2 * _HUM_RATE_HZ * 86400
    form = struct.pack("<IHHIIHH", 16, 1, 1, _HUM_RATE_HZ, 2 * _HUM_RATE_HZ, 2, 16)
    header = struct.pack("<4sI8s20s4sI", b"RIFF", size + 36, b"WAVEfmt ", form, b"data", size)
    return header, note.round().astype("<i2").tobytes()


def own_sound(path: Path, rung_s: float) -> Clip:
    """The start of the user's sound. Raises OSError if the file cannot be read."""
    if not path.is_file():
        raise FileNotFoundError(0, "there is no such file")
    try:
        with wave.open(str(path)) as file:
            rate_hz, channels = file.getframerate(), file.getnchannels()
            if file.getsampwidth() == 2 and rate_hz:
                frames = file.readframes(round(LONGEST_CLIP_S * rate_hz))
                samples = np.frombuffer(frames, "<i2").reshape(-1, channels)
                return _clip(samples.astype(np.float32), rate_hz, rung_s)
    except (wave.Error, EOFError, ValueError, RuntimeError):
        pass
    return Clip(LONGEST_CLIP_S, path=path, volume=float(_gain(rung_s + RAMP_S / 4)))


def _gain(rung_s: ArrayLike) -> NDArray[np.float32]:
    to_go = np.maximum(1 - np.asarray(rung_s, np.float32) / RAMP_S, 0)
    return np.asarray(10 ** (_QUIETEST_DB * to_go / 20), np.float32)


def _clip(samples: NDArray[np.float32], rate_hz: int, rung_s: float) -> Clip:
    samples *= _gain(rung_s + np.arange(len(samples), dtype=np.float32) / rate_hz)[:, None]
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setnchannels(samples.shape[1])
        file.setsampwidth(2)
        file.setframerate(rate_hz)
        file.writeframes(samples.astype("<i2").tobytes())
    return Clip(len(samples) / rate_hz, wav=buffer.getvalue())
