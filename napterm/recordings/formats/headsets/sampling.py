"""Finds when each sample was taken, from when it arrived and from the headset's counter.

Samples arrive late and in bursts, so they are counted and not timed. Their lag behind the count
falls back after a mere stall, and stays up after a loss.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Floats
from napterm.recordings.formats.edf_header import SLOWEST_EEG_HZ
from napterm.recordings.formats.headsets.arrivals import FASTEST_HZ, rows_a_second
from napterm.recordings.recording import Unreadable
from napterm.recordings.table.numbers import median

_USUAL_HZ = (50, 60, 64, 100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2048)
# A lag is forgotten at this many seconds a second, so that a fast headset hides no gap.
_FORGETTING = 0.05
_MOST_DRIFT_S = 1.0
_SLOWEST_CRYSTAL = 0.995
_COUNTER_WRAPS_AT = 256


@dataclass(frozen=True)
class Sampling:
    """`time_s` has each row's time. Rows in one run lie exactly a sample apart."""

    time_s: Floats
    rate_hz: float


def sampling(
    arrived_s: Floats,
    counter: NDArray[np.float32] | None,
    rates_hz: tuple[float, ...],
    warnings: list[str],
) -> Sampling:
    place = np.arange(len(arrived_s), dtype=np.float64)
    if counter is not None:
        place[1:] += np.cumsum(_lost(counter))
    rough_hz = rows_a_second(arrived_s)
    if rough_hz > FASTEST_HZ and rates_hz:
        warnings.append(f"it has no usable times, so samples were counted at {rates_hz[0]:g} Hz.")
        return Sampling(arrived_s[0] + place / rates_hz[0], rates_hz[0])
    if rough_hz > FASTEST_HZ:
        raise Unreadable("its times hardly advance. Save them in full, in a column named time_s.")
    if rough_hz < SLOWEST_EEG_HZ * 0.9:
        raise Unreadable(
            f"it has {rough_hz:.3g} rows a second, and raw EEG needs {SLOWEST_EEG_HZ} or more. "
            "Record every sample, or name the times' unit, as in time_ms."
        )
    rate_hz = _rate(arrived_s, place, rough_hz, rates_hz)
    if rates_hz and not any(abs(rate_hz / each - 1) < 0.03 for each in rates_hz):
        warnings.append(f"by its times it has {rate_hz:g} samples a second, not {rates_hz[0]:g}.")
    rises_s, gaps, tolerance_s = _rises(arrived_s, place, rate_hz)
    # Losses that are each too small to see add up, and are then one gap.
    drift_s = np.maximum.accumulate(np.cumsum(np.where(gaps, 0, rises_s)))
    gaps |= np.diff(np.maximum(drift_s, 0) // max(_MOST_DRIFT_S, tolerance_s), prepend=0) > 0
    late_s = np.maximum.accumulate(np.where(gaps, np.maximum(np.cumsum(rises_s), 0), 0))
    place[1:] += np.round(late_s * rate_hz)
    return Sampling(arrived_s[0] + place / rate_hz, rate_hz)


def _rises(
    arrived_s: Floats, place: Floats, rate_hz: float
) -> tuple[Floats, NDArray[np.bool_], float]:
    """How far the least lag rises at each step, where that is a gap, and what is jitter."""
    lag_s = arrived_s - place / rate_hz
    fading_s = lag_s + place * (_FORGETTING / rate_hz)
    excess_s = fading_s - np.minimum.accumulate(fading_s[::-1])[::-1]
    # For each row, the next that came as promptly as any after it.
    rows = np.where(excess_s == 0, np.arange(len(place)), len(place))
    prompt = np.minimum.accumulate(rows[::-1])[::-1]
    jitter_s = np.sort(excess_s[:: len(place) // 100_000 * 2 + 1])
    most_s = float(jitter_s[len(jitter_s) * 49 // 50])
    tolerance_s = max(0.6 / rate_hz, min(3 * most_s, most_s + 0.25))
    rises_s, apart_s = np.diff(lag_s[prompt]), np.diff(prompt) / rate_hz
    return rises_s, rises_s > tolerance_s + 0.01 * apart_s, tolerance_s


def _rate(arrived_s: Floats, place: Floats, rate_hz: float, rates_hz: tuple[float, ...]) -> float:
    """The nominal rate, unless the file's clock shows that it would drift or is wrong."""
    for _ in range(2):
        rises_s, gaps, tolerance_s = _rises(arrived_s, place, rate_hz)
        slip = float(rises_s[~gaps].sum() * rate_hz / place[-1])
        rate_hz /= 1 + min(max(slip, -0.5), 0.5)
    span_s = float(place[-1]) / rate_hz
    doubt = 0.01 + tolerance_s / span_s
    unseen = 0.3 if tolerance_s > 3 / rate_hz else 0  # the share that jitter may hide the loss of
    near = [r for r in rates_hz if abs(rate_hz / r - 1) < doubt]
    near += sorted(r for r in rates_hz if 1 - unseen < rate_hz / r < 1.03)
    near += sorted(
        (r for r in _USUAL_HZ if abs(rate_hz / r - 1) < doubt), key=lambda r: abs(r - rate_hz)
    )
    if not near:
        return round(rate_hz, 2)
    drifts = abs(rate_hz / near[0] - 1) * span_s > max(_MOST_DRIFT_S / 2, tolerance_s)
    return round(rate_hz, 2) if drifts and rate_hz / near[0] > _SLOWEST_CRYSTAL else float(near[0])


def _lost(counter: NDArray[np.float32]) -> Floats:
    """The samples missing at each step. A Daisy counts in twos, and a Ganglion counts pairs."""
    steps = np.diff(counter).astype(np.float64)
    usual = median(steps[steps > 0]) or 1
    paired = np.sum(steps == 0) > len(steps) / 4
    if np.nanmax(counter, initial=0) > _COUNTER_WRAPS_AT - 6 and not paired:
        steps[(steps < 0) & (steps > -_COUNTER_WRAPS_AT)] %= _COUNTER_WRAPS_AT
    else:  # where a Ganglion wraps, it may go through 0 to 101
        steps[counter[:-1] == 0] = usual
    odd = steps > usual
    damaged = odd[:-1] & ((steps[:-1] + steps[1:]) % _COUNTER_WRAPS_AT == 2 * usual)
    odd[:-1] &= ~damaged
    odd[1:] &= ~damaged
    if odd.sum() > len(steps) / 5:  # no counter after all
        return np.zeros(len(steps))
    return np.where(odd, np.round(steps / usual - 1) * (1 + paired), 0)
