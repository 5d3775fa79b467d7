"""How far the EEG stands out, at each hertz, from the background that every brain has.

That background falls with frequency. Its slope is fixed here, and its level is taken from the same
half minute. So a headset's gain does not matter, and nothing that comes later changes the scale.
"""

from collections.abc import Sequence

import numpy as np

from napterm.model.bands import FIVE_BAND_EDGES
from napterm.model.samples import Bands, Block, Floats, eeg_channels
from napterm.model.story import SPECTRUM_HZ
from napterm.signals import eeg

_HZ = np.arange(1.0, SPECTRUM_HZ + 1)
_KNEE_HZ, _SLOPE = 2.0, 1.6
# A forehead's faint alpha is to show, and deep sleep is not to burn out.
_SCALE_DB, _SCALE_DIGITS = (0.0, 4.5, 12.0, 18.0), (0, 8, 11, 15)
_BACKGROUND_QUANTILE = 0.3


def prominence_db(blocks: Sequence[Block]) -> Floats | None:
    """For half a minute's samples. None if they hold no sound EEG."""
    for power in map(eeg.by_hertz, eeg_channels(blocks)):
        if not isinstance(power, eeg.Fault):
            return _levelled(power[:SPECTRUM_HZ] / _background(_HZ))
    for power in (eeg.from_bands(block) for block in blocks if isinstance(block, Bands)):
        if not isinstance(power, eeg.Fault):
            bands = [np.linspace(*edges, 20) for edges in FIVE_BAND_EDGES.values()]
            expected = [_background(hertz).mean() * np.ptp(hertz) for hertz in bands]
            centres = [hertz.mean() for hertz in bands]
            return _levelled(np.exp(np.interp(_HZ, centres, np.log(power / expected))))
    return None


def digits(decibels: Floats) -> str:
    """One hexadecimal digit for each value, or "" for a gap."""
    if not np.isfinite(decibels).all():
        return ""
    levels = np.interp(decibels, _SCALE_DB, _SCALE_DIGITS)
    return "".join(f"{round(level):x}" for level in levels.tolist())


def _background(hertz: Floats) -> Floats:
    return np.asarray(1 / (_KNEE_HZ**_SLOPE + hertz**_SLOPE))


def _levelled(ratios: Floats) -> Floats:
    decibels = 10 * np.log10(np.maximum(ratios, 1e-30))
    return np.asarray(decibels - np.sort(decibels)[int(_BACKGROUND_QUANTILE * len(decibels))])
