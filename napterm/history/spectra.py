"""What a report works out with SciPy: the EEG's spectrogram, and the rhythms of heart and breath.

SciPy loads each of its parts on first use, so a nap without these signals does not wait for it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from napterm.history.series import Grid, Values, parts_of
from napterm.model.samples import Bands, Beats, Block, Eeg, Floats, HeartRate, Motion, size
from napterm.signals.hrv import LONGEST_RR_MS, clean_beats
from napterm.signals.motion import main_motion, measured

_EEG_HZ = np.arange(1, 31)
_FEWEST_EEG_S = 5

_RATE_HZ = 4  # at which beats and movement are resampled
_WINDOW_S = 120
_WINDOW = np.arange(_WINDOW_S * _RATE_HZ)
_BINS = 1024
_LONGEST_BRIDGE_S = 4.0
_LEAST_NORMAL = 0.85
_LF_HZ, _HF_HZ = (0.04, 0.15), (0.15, 0.4)
_SHOWN_HZ = np.arange(4, 41) / 100
_LEAST_POWER_MS2 = 0.01

_BREATH_HZ = 9 / 60, 27 / 60
_SEARCHED_HZ = 0.07, 0.55  # wider, so that the flank of a slower swing is not taken for a peak
_PEAK_HZ = 0.035
_LEAST_PEAK_SHARE = 0.5
_FEWEST_BEATS_A_BREATH = 2.3
_MOST_SWAY_G = 0.05
_LEAST_CLEAR_S = 120.0


@dataclass(frozen=True)
class Spectrogram:
    """For each step of the timeline, the power at each of `hz` in dB of 1 µV²/Hz, or None."""

    hz: tuple[int, ...]
    power_db: tuple[tuple[float, ...] | None, ...]


@dataclass(frozen=True)
class HeartSpectrum:
    """Of one part of a nap. `ms2_per_hz` runs from 0.04 to 0.4 Hz in hundredths."""

    part: str
    lf_ms2: float
    hf_ms2: float
    lf_hf: float
    ms2_per_hz: tuple[float, ...]


@dataclass(frozen=True)
class Breathing:
    """`per_min` has a value for each step, and `median_per_min` one for each part that shows it."""

    source: str
    per_min: Values
    median_per_min: dict[str, float]


@dataclass(frozen=True)
class Spectra:
    """`left_out` says why, for each field that is empty though such a sensor was worn."""

    spectrogram: Spectrogram | None
    spectral_hrv: tuple[HeartSpectrum, ...]
    breathing: Breathing | None
    left_out: dict[str, str]


def spectra_of(
    blocks: Sequence[Block], grid: Grid, onset_s: float | None, sound_eeg: Sequence[bool]
) -> Spectra:
    """`blocks` are merged. `sound_eeg` says in which steps the EEG can be trusted."""
    middles_s = (np.arange(grid.steps) + 0.5) * grid.step_s
    windows_s = middles_s[:, None] - _WINDOW_S / 2 + _WINDOW / _RATE_HZ
    parts = {
        part: (windows_s[:, 0] >= start_s) & (windows_s[:, -1] <= end_s)
        for part, (start_s, end_s) in parts_of(onset_s).items()
    }
    beats = max((b for b in blocks if isinstance(b, Beats)), key=size, default=None)
    rr_ms = _intervals(beats, windows_s) if beats else np.full(windows_s.shape, np.nan)
    hrv = (_heart_spectrum(part, rr_ms[inside]) for part, inside in parts.items())
    breaths = {"beats": _breaths_in_beats(rr_ms)}
    if motion := main_motion(blocks):
        breaths["motion"] = _breaths_in_motion(measured(motion), windows_s)
    found = Spectra(
        _spectrogram([b for b in blocks if isinstance(b, Eeg)], grid, sound_eeg),
        tuple(filter(None, hrv)),
        _breathing(breaths, parts, grid.step_s),
        {},
    )
    found.left_out.update(_reasons(found, {type(block) for block in blocks}, list(parts)))
    return found


def _reasons(found: Spectra, kinds: set[type], parts: list[str]) -> dict[str, str]:
    reasons = {}
    if not found.spectrogram and kinds & {Eeg, Bands}:
        reasons["spectrogram"] = (
            "the EEG was too short, noisy or slow" if Eeg in kinds else "there is no raw EEG"
        )
    pulse_only = "the sensor gave a pulse, but not each beat"
    lacking = [part for part in parts if part not in {s.part for s in found.spectral_hrv}]
    if lacking and kinds & {Beats, HeartRate}:
        when = f" while {lacking[0]}" * bool(found.spectral_hrv)
        reasons["spectral_hrv"] = (
            f"there were no 2 minutes of clean beats{when}" if Beats in kinds else pulse_only
        )
    if not found.breathing and kinds & {Beats, HeartRate, Motion}:
        unclear = "no steady rhythm showed in the signal"
        reasons["breathing"] = unclear if kinds & {Beats, Motion} else pulse_only
    return reasons


def _spectrogram(runs: Sequence[Eeg], grid: Grid, sound: Sequence[bool]) -> Spectrogram | None:
    """The median over each step's seconds, so that a blink counts for little."""
    rows: list[tuple[float, ...] | None] = [None] * grid.steps
    for run in sorted((run for run in runs if run.rate_hz >= 2 * _EEG_HZ[-1]), key=size):
        second = round(run.rate_hz)
        edges = ((np.arange(grid.steps + 1) * grid.step_s - run.start_s) * run.rate_hz).astype(int)
        edges = edges.clip(0, size(run))
        for step in np.flatnonzero((np.diff(edges) >= _FEWEST_EEG_S * second) & np.array(sound)):
            samples = run.microvolts[edges[step] : edges[step + 1]].astype(np.float64)
            hz, power = scipy.signal.welch(samples, run.rate_hz, nperseg=second, average="median")
            if np.isfinite(power).all() and power.any():
                decibels = 10 * np.log10(np.interp(_EEG_HZ, hz, power).clip(1e-6))
                rows[step] = tuple(decibels.round(1).tolist())
    return Spectrogram(tuple(_EEG_HZ.tolist()), tuple(rows)) if any(rows) else None


def _intervals(beats: Beats, windows_s: Floats) -> Floats:
    """A spline through the normal beats of each window. A window with a gap is all NaN."""
    rows = np.full(windows_s.shape, np.nan)
    normal = clean_beats(beats.rr_ms)
    lengths_s = np.nan_to_num(beats.rr_ms).clip(0, 2 * LONGEST_RR_MS) / 1000
    for row, window_s in zip(rows, windows_s, strict=True):
        near = slice(*beats.time_s.searchsorted(window_s[[0, -1]] + (-3.0, 3.0)))
        keep = normal[near]
        if lengths_s[near][keep].sum() < _LEAST_NORMAL * _WINDOW_S:
            continue
        # A strap stamps beats coarsely, so their own lengths space them, up to any that were lost.
        counted_s = np.cumsum(lengths_s[near])
        lag_s = scipy.ndimage.median_filter(beats.time_s[near] - counted_s, 5, mode="nearest")
        lost_s = np.diff(lag_s, prepend=lag_s[0])
        time_s = counted_s + np.cumsum(np.where(lost_s > lengths_s[near] / 2, lost_s, 0))
        time_s = (time_s + np.median(beats.time_s[near] - time_s))[keep]
        if np.diff([window_s[0], *time_s, window_s[-1]]).max() <= _LONGEST_BRIDGE_S:
            spline = scipy.interpolate.CubicSpline(time_s, beats.rr_ms[near][keep])
            row[:] = spline(window_s.clip(time_s[0], time_s[-1]))
    return rows


def _heart_spectrum(part: str, rr_ms: Floats) -> HeartSpectrum | None:
    if not len(whole := rr_ms[np.isfinite(rr_ms[:, 0])]):
        return None
    hz, power = scipy.signal.periodogram(scipy.signal.detrend(whole), _RATE_HZ, "hann", _BINS)
    mean = power.mean(axis=0)
    below = scipy.integrate.cumulative_trapezoid(mean, hz, initial=0)
    lf, hf = (float(np.ptp(np.interp(band, hz, below))) for band in (_LF_HZ, _HF_HZ))
    if hf < _LEAST_POWER_MS2:  # a stuck sensor
        return None
    shown = tuple(np.interp(_SHOWN_HZ, hz, mean).round().tolist())
    return HeartSpectrum(part, round(lf, 1), round(hf, 1), round(lf / hf, 3), shown)


def _breaths_in_beats(rr_ms: Floats) -> Floats:
    """The heart quickens with each breath in. Taking steps plays down its slower swings."""
    per_min = _clear_rhythm(np.diff(rr_ms)[:, None], 1e-3)
    return np.where(per_min * _FEWEST_BEATS_A_BREATH <= 60_000 / rr_ms.mean(1), per_min, np.nan)


def _breaths_in_motion(motion: Motion, windows_s: Floats) -> Floats:
    """Each breath tilts the sensor a little."""
    sways = np.full((len(windows_s), 3, len(_WINDOW)), np.nan)
    for sway, window_s in zip(sways, windows_s, strict=True):
        bounds = motion.time_s.searchsorted(np.append(window_s, window_s[-1] + 1 / _RATE_HZ))
        if (seen := np.diff(bounds) > 0).mean() >= _LEAST_NORMAL:
            sums = np.add.reduceat(motion.xyz_g[: bounds[-1]], bounds[:-1][seen])
            means = sums / np.diff(bounds)[seen, None]
            if means.std(axis=0).max() < _MOST_SWAY_G:
                sway[:] = [np.interp(window_s, window_s[seen], axis) for axis in means.T]
    return _clear_rhythm(sways, 1e-6)


def _clear_rhythm(windows: Floats, least_size: float) -> Floats:
    """Cycles a minute in each window's channels, or NaN unless one rhythm holds most power."""
    per_min = np.full(len(windows), np.nan)
    usable = windows.std(axis=2).max(axis=1) > least_size
    if not usable.any():
        return per_min
    level = scipy.signal.detrend(windows[usable])
    hz, by_channel = scipy.signal.welch(level, _RATE_HZ, nperseg=len(_WINDOW) // 2 - 1, nfft=_BINS)
    power = by_channel.sum(axis=1) * ((hz >= _SEARCHED_HZ[0]) & (hz <= _SEARCHED_HZ[1]))
    peak = power * (np.abs(hz - hz[power.argmax(axis=1), None]) <= _PEAK_HZ)
    centre_hz = peak @ hz / peak.sum(axis=1)
    clear = peak.sum(axis=1) > _LEAST_PEAK_SHARE * power.sum(axis=1)
    clear &= (centre_hz >= _BREATH_HZ[0]) & (centre_hz <= _BREATH_HZ[1])
    per_min[usable] = np.where(clear, 60 * centre_hz, np.nan)
    return per_min


def _breathing(
    by_source: dict[str, Floats], parts: dict[str, NDArray[np.bool_]], step_s: float
) -> Breathing | None:
    """From whichever sensor shows it for longest."""
    source = max(by_source, key=lambda name: np.isfinite(by_source[name]).sum())
    per_min = by_source[source]
    clear = {part: per_min[inside & np.isfinite(per_min)] for part, inside in parts.items()}
    medians = {
        part: round(float(np.median(values)), 1)
        for part, values in clear.items()
        if len(values) * step_s >= _LEAST_CLEAR_S
    }
    values = tuple(None if math.isnan(value) else round(value, 1) for value in per_min.tolist())
    return Breathing(source, values, medians) if medians else None
