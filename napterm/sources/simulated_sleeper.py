"""A made-up sleeper, as the bytes that three real sensors would send. No I/O and no clock.

It exercises the plumbing and feeds the demo. It says nothing about accuracy on real people.
"""

import math
import struct
from dataclasses import dataclass

import numpy as np

from napterm.model.samples import Floats
from napterm.protocols import thinkgear
from napterm.protocols.thinkgear_packets import packet, raw_packets
from napterm.signals.bands import band_shares

_RATE_HZ = thinkgear.RATE_HZ
_MOTION_HZ = 25
_CYCLE_MIN = 90

# The course of sleep. Values are interpolated between rows, and the cycle repeats from minute 4.
# The EEG columns are microvolts RMS above the 1/f background; events are counted a minute.
_COURSE = np.array(
    [
        # minute bpm sway  slow theta alpha beta spindles waves blinks
        (-9.0, 74, 0.030, 3.0, 2.0, 9.0, 5.0, 0.0, 0.0, 10.0),
        (-5.0, 72, 0.030, 3.0, 2.0, 11.0, 4.6, 0.0, 0.0, 8.0),
        (-1.0, 70, 0.032, 4.0, 3.0, 10.5, 4.4, 0.0, 0.0, 6.0),
        (0.0, 64, 0.045, 8.0, 6.5, 3.5, 2.0, 0.0, 0.0, 0.0),
        (1.5, 61, 0.055, 11.0, 7.5, 2.0, 1.3, 2.0, 0.5, 0.0),
        (4.0, 60, 0.058, 13.0, 8.0, 1.8, 1.0, 4.0, 1.0, 0.0),
        (10.0, 59, 0.056, 16.0, 8.5, 1.8, 0.8, 4.0, 1.5, 0.0),
        (14.0, 57, 0.050, 26.0, 9.5, 1.8, 0.5, 3.0, 4.0, 0.0),
        (19.0, 56, 0.045, 42.0, 10.0, 1.8, 0.3, 1.5, 8.0, 0.0),
        (55.0, 56, 0.045, 42.0, 10.0, 1.8, 0.3, 1.5, 8.0, 0.0),
        (65.0, 59, 0.056, 14.0, 8.0, 1.8, 1.0, 4.0, 1.0, 0.0),
        (4.0 + _CYCLE_MIN, 60, 0.058, 13.0, 8.0, 1.8, 1.0, 4.0, 1.0, 0.0),
    ]
)
_BACKGROUND_UV = 9.0
_BACK = np.array([0.05, 0.1, 0.99])
_SIDES = np.array([(0.96, 0.1, 0.26), (-0.96, 0.1, 0.26)])
_TURN_S = 3
_UNREST_S = 30  # awake, the eyes and brow raise the EEG's background in spells of this length
_AWAKE_BREATHS, _ASLEEP_BREATHS = 17.0, 15.0  # a minute

# EEG is made two seconds at a time, and the halves of neighbouring windows are added.
_WINDOW_S = np.arange(2 * _RATE_HZ) / _RATE_HZ
_FADE = np.sin(np.pi * _WINDOW_S / 2)
_HZ = np.arange(_RATE_HZ + 1) / 2


def _bump(at: Floats, centre: float, width: float) -> Floats:
    bump: Floats = np.exp(-0.5 * ((at - centre) / width) ** 2)
    return bump


# Power spectra of the background, slow waves, theta, alpha, beta and muscle. Each sums to 1.
_SPECTRA = (_HZ > 0) * np.array(
    [
        1 / (1 + _HZ**1.7),
        _bump(_HZ, 1.0, 1.1),
        _bump(_HZ, 5.2, 1.5),
        _bump(_HZ, 10.0, 0.7),
        _bump(_HZ, 21.0, 8.0),
        _bump(_HZ, 50.0, 25.0),
    ]
)
_SPECTRA /= _SPECTRA.sum(axis=1, keepdims=True)
# A spindle, a K-complex and a blink, in microvolts.
_EVENTS = np.array(
    [
        22 * _bump(_WINDOW_S, 1.0, 0.27) * np.sin(2 * np.pi * 13.0 * _WINDOW_S),
        45 * _bump(_WINDOW_S, 1.15, 0.2) - 70 * _bump(_WINDOW_S, 0.75, 0.12),
        120 * _bump(_WINDOW_S, 0.8, 0.07) - 35 * _bump(_WINDOW_S, 1.1, 0.2),
    ]
)


@dataclass(frozen=True)
class Second:
    """One Heart Rate Measurement, 25 lines of x,y,z in g, and 513 ThinkGear packets."""

    heart: bytes
    accel: bytes
    thinkgear: bytes


class SimulatedSleeper:
    """Fidgets, lies still, drifts off at `onset_s`, and sleeps deeply 15 to 20 minutes later."""

    def __init__(self, seed: int = 0) -> None:
        self._random = np.random.default_rng(seed)
        self.onset_s = float(self._random.uniform(7.25, 8.75) * 60)
        self._second = 0
        self._beat_s = 0.0
        self._rr_s = 0.8
        self._wander = 0.0
        self._from_g = self._to_g = _BACK
        self._turn_s = int(self._random.integers(100, 160))
        self._fidget_s = 0
        self._unrest = 1.0
        self._eeg_tail = np.zeros(_RATE_HZ)

    def next_second(self) -> Second:
        bpm, sway, *rhythms_uv, spindles, waves, blinks = self._course()
        effort = self._effort()
        if self._second % _UNREST_S == 0:
            awake = self._second < self.onset_s - _UNREST_S
            self._unrest = 1 + awake * self._random.uniform(0, 0.9)
        second = Second(
            heart=self._heart(bpm + 5 * effort, sway),
            accel=self._accel(effort),
            thinkgear=self._eeg(
                [_BACKGROUND_UV * self._unrest + 25 * effort, *rhythms_uv, 0.5 + 14 * effort],
                [spindles, waves, blinks],
            ),
        )
        self._second += 1
        return second

    def _course(self) -> list[float]:
        minute = (self._second - self.onset_s) / 60
        if minute > 4:
            minute = 4 + (minute - 4) % _CYCLE_MIN
        minutes, *columns = _COURSE.T
        return [float(np.interp(minute, minutes, column)) for column in columns]

    def _effort(self) -> float:
        """How hard the sleeper moves in this second, from 0 to 1."""
        if self._second == self._turn_s + _TURN_S:
            self._from_g = self._to_g
            rest_s = int(self._random.integers(15 * 60, 25 * 60))
            self._turn_s = max(self._second, int(self.onset_s)) + rest_s
        if self._second == self._turn_s:
            self._to_g = self._random.choice(_SIDES) if self._from_g is _BACK else _BACK
        if self._second >= self._turn_s:
            return 1.0
        restless = 1 - self._second / (self.onset_s - 180)
        if self._random.random() < 0.07 * restless:
            self._fidget_s = self._second + int(self._random.integers(1, 4))
        return 0.6 if self._second < self._fidget_s else 0.0

    def _breath(self, time_s: float) -> float:
        """The phase of breathing, which slows and steadies over the minutes around onset."""
        awake_s = -40 * float(np.logaddexp(0, (self.onset_s - time_s) / 40))
        breaths = (_ASLEEP_BREATHS * time_s + (_AWAKE_BREATHS - _ASLEEP_BREATHS) * awake_s) / 60
        unsteady = 0.14 * math.sin(awake_s / 17) + 0.08 * math.sin(awake_s / 5)
        return 2 * math.pi * (breaths + unsteady)

    def _heart(self, bpm: float, sway: float) -> bytes:
        ticks = []
        while self._beat_s + self._rr_s <= self._second + 1:
            self._beat_s += self._rr_s
            ticks.append(round(self._rr_s * 1024))
            self._wander = 0.92 * self._wander + self._random.normal(0, 0.007)
            breath = math.sin(self._breath(self._beat_s))
            self._rr_s = 60 / bpm * (1 + sway * breath + self._wander)
        shown_bpm = round(bpm / (1 + self._wander))
        return struct.pack(f"<BB{len(ticks)}H", 0x16 if ticks else 0x06, shown_bpm, *ticks)

    def _accel(self, effort: float) -> bytes:
        time_s = self._second + np.arange(_MOTION_HZ) / _MOTION_HZ
        turned = np.clip((time_s - self._turn_s) / _TURN_S, 0, 1)[:, None]
        gravity = self._from_g + turned * (self._to_g - self._from_g)
        xyz_g = gravity / np.linalg.norm(gravity, axis=1, keepdims=True)
        xyz_g[:, 1] += 0.002 * np.sin([self._breath(s) for s in time_s.tolist()])
        xyz_g += self._random.normal(0, 0.0012 + 0.12 * effort, xyz_g.shape)
        return b"%.4f,%.4f,%.4f\r\n" * _MOTION_HZ % tuple(xyz_g.ravel().tolist())

    def _eeg(self, rhythms_uv: list[float], events_a_minute: list[float]) -> bytes:
        power = np.square(rhythms_uv) @ _SPECTRA
        noise = self._random.standard_normal(2 * len(_HZ)).view(np.complex128)
        window = np.fft.irfft(np.sqrt(power) * noise) * _RATE_HZ * _FADE
        window += (self._random.random(len(_EVENTS)) * 60 < events_a_minute) @ _EVENTS
        microvolts, self._eeg_tail = window[:_RATE_HZ] + self._eeg_tail, window[_RATE_HZ:]
        counts = (microvolts / thinkgear.MICROVOLTS_PER_COUNT).round().clip(-2048, 2047)
        powers = b"".join(round(share * 1e6).to_bytes(3) for share in band_shares(counts).tolist())
        summary = b"\x02\x00\x83\x18" + powers + b"\x04\x00\x05\x00"
        return raw_packets(counts.astype(np.int16)) + packet(summary)
