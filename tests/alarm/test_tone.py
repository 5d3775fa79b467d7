import io
import wave

import numpy as np

from napterm.alarm import tone


def peak(wav):
    with wave.open(io.BytesIO(wav)) as file:
        return int(np.abs(np.frombuffer(file.readframes(file.getnframes()), "<i2")).max())


def test_the_tone_grows_from_gentle_to_full_volume():
    peaks = [peak(tone.chime(rung_s).wav) for rung_s in (0, 20, 40, 60, 600)]
    assert 1000 < peaks[0] < peaks[1] < peaks[2] < peaks[3] == peaks[4] > 30000


def test_the_users_wav_grows_too(home):
    (home / "own.wav").write_bytes(tone.chime(60).wav)
    gentle, loud = (peak(tone.own_sound(home / "own.wav", s).wav) for s in (0, 60))
    assert 10 * gentle < loud


def test_a_soft_tone_is_short_and_as_faint_as_asked():
    clip = tone.soft(tone.CHECK_IN, -40)
    assert clip.seconds < 1
    assert 310 < np.abs(np.frombuffer(clip.wav[44:], "<i2")).max() <= 320
