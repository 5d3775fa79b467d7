"""The five sleep bands of half a minute of EEG, from raw samples or from a headset's own powers."""

from collections.abc import Iterable
from enum import Enum, auto
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from napterm.model.bands import EIGHT_BANDS, FIVE_BAND_EDGES, MUSE_BANDS
from napterm.model.samples import Bands, Eeg, Floats

SLOWEST_HZ = 60.0
_WINDOW_S = 4
_FEWEST_WINDOWS = 5
_BINS = 30 * _WINDOW_S
_MOST_CLIPPED = 0.02
_FLAT_SHARE = 0.9
_LOUDEST_CALM = 3.0
# A line stands this far above its neighbours, and its lower quartile is this near its upper.
_LINE_HEIGHT = 2.5
_LINE_STEADINESS = 0.4
_LINE_NEIGHBOURS = 6
# The brain's power falls with frequency. An open input's noise is level.
_LEAST_SLOPE = 1.6
# NeuroSky's bands that stand for delta, theta, alpha, sigma and beta.
_EIGHT_TO_FIVE = np.eye(5)[[0, 1, 2, 2, 3, 4]]
# Muse's beta begins at 13 Hz, so it stands for sigma too.
MUSE_AS_FIVE = [0, 1, 2, 3, 3]


class Fault(Enum):
    SCARCE = auto()
    SLOW = auto()
    FLAT = auto()
    CLIPPED = auto()
    NOISE = auto()


def from_raw(runs: Iterable[Eeg]) -> Floats | Fault:
    """Median power over 4 s windows, so that a blink counts for little, less any steady lines."""
    spectra = _sound_spectra(runs)
    if isinstance(spectra, Fault):
        return spectra
    return _five_bands(_without_lines(np.sort(spectra, axis=0)))


def by_hertz(runs: Iterable[Eeg]) -> Floats | Fault:
    """Power around each hertz from 1 to 29: the mean of the calm windows, so spindles count."""
    spectra = _sound_spectra(runs)
    if isinstance(spectra, Fault):
        return spectra
    ordered, totals = np.sort(spectra, axis=0), spectra[:, 2 * _WINDOW_S :].sum(axis=1)
    usual = _without_lines(ordered)
    if isinstance(fault := _five_bands(usual), Fault):
        return fault
    calm = spectra[totals <= _LOUDEST_CALM * np.sort(totals)[1]]
    if 2 * len(calm) <= len(spectra):
        return Fault.NOISE
    power = np.where(usual < _median(ordered), usual, calm.mean(axis=0))
    return np.convolve(power, (0.5, 1, 1, 1, 0.5), "same")[_WINDOW_S::_WINDOW_S]


def _sound_spectra(runs: Iterable[Eeg]) -> Floats | Fault:
    spectra, faults = [], []
    for run in runs:
        width = round(_WINDOW_S * run.rate_hz)
        if run.rate_hz < SLOWEST_HZ:
            return Fault.SLOW
        if len(run.microvolts) >= width:
            windows = sliding_window_view(run.microvolts, width)[:: width // 2]
            flat, clipped = _flat(windows), _clipped(windows, run.clip_uv)
            faults += [Fault.FLAT] * flat.sum() + [Fault.CLIPPED] * (clipped & ~flat).sum()
            spectra.append(_spectra(windows[~flat & ~clipped]))
    if sum(map(len, spectra)) < _FEWEST_WINDOWS:
        return max(faults, key=faults.count, default=Fault.SCARCE)
    return np.concatenate(spectra)


def _five_bands(spectrum: Floats) -> Floats | Fault:
    edges = np.array(list(FIVE_BAND_EDGES.values())) * _WINDOW_S
    power: Floats = np.add.reduceat(spectrum, edges[:, 0].astype(int))
    density = power / (edges[:, 1] - edges[:, 0])
    return power if density[:3].mean() > _LEAST_SLOPE * density[-1] > 0 else Fault.NOISE


def from_bands(bands: Bands) -> Floats | Fault:
    """The median of the rows, be they one a second or one for the whole half minute."""
    power = _as_five(bands)
    rows = power[((power > 0) & (power < np.inf)).all(axis=1)]
    if 2 * len(rows) <= len(power):
        return Fault.FLAT
    if len(rows) == 1:
        return np.asarray(rows[0])
    if (rows[1:] == rows[:-1]).all(axis=1).mean() > _FLAT_SHARE:
        return Fault.FLAT
    return _median(np.sort(rows, axis=0))


def _as_five(bands: Bands) -> Floats:
    if bands.names == EIGHT_BANDS:
        return bands.power[:, :6] @ _EIGHT_TO_FIVE
    if bands.names == MUSE_BANDS:
        return bands.power[:, MUSE_AS_FIVE]
    return bands.power


def is_flat_or_clipped(windows: NDArray[np.float32]) -> NDArray[np.bool_]:
    return _flat(windows) | _clipped(windows, None)


def _flat(windows: NDArray[np.float32]) -> NDArray[np.bool_]:
    repeats = np.count_nonzero(windows[:, 1:] == windows[:, :-1], axis=1)
    return np.asarray(
        (repeats > _FLAT_SHARE * windows.shape[1]) | ~np.isfinite(windows).all(axis=1)
    )


def _clipped(windows: NDArray[np.float32], clip_uv: float | None) -> NDArray[np.bool_]:
    """A file may not say where its amplifier saturates, so samples piled at an extreme count."""
    railed = (windows == windows.max(axis=1)[:, None]) | (windows == windows.min(axis=1)[:, None])
    if clip_uv:
        railed |= np.abs(windows) >= 0.999 * clip_uv
    return np.asarray(np.count_nonzero(railed, axis=1) > _MOST_CLIPPED * windows.shape[1] + 2)


def _spectra(windows: NDArray[np.float32]) -> Floats:
    width = windows.shape[1]
    centred = windows - windows.mean(axis=1, keepdims=True, dtype=np.float64)
    power: Floats = np.abs(np.fft.rfft(centred * _hann(width))[:, :_BINS] / width) ** 2
    return power


def _without_lines(ordered: Floats) -> Floats:
    """The median spectrum. A rhythm waxes and wanes between windows; interference does not."""
    spectrum = _median(ordered)
    quarter = len(ordered) // 4
    around = sliding_window_view(
        np.pad(spectrum, _LINE_NEIGHBOURS, "edge"), 2 * _LINE_NEIGHBOURS + 1
    )
    floor = np.sort(around, axis=1)[:, _LINE_NEIGHBOURS]
    steady = ordered[quarter] > _LINE_STEADINESS * ordered[-1 - quarter]
    lines = steady & (spectrum > _LINE_HEIGHT * floor)
    lines[: 2 * _WINDOW_S] = False
    skirts = np.convolve(lines, np.ones(5), "same") > 0
    return np.where(skirts, np.minimum(spectrum, floor), spectrum)


def _median(ordered: Floats) -> Floats:
    return np.asarray((ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2)


@cache
def _hann(width: int) -> Floats:
    return np.hanning(width + 1)[:-1]
