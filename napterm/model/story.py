"""A whole nap, reduced to what its timeline draws."""

from dataclasses import dataclass

from napterm.model.estimate import EPOCH_S

Lane = tuple[float | None, ...]
SPECTRUM_HZ = 20


@dataclass(frozen=True)
class Story:
    """Each lane has a value for every `step_s` from the nap's start, and None in a gap.

    A signal that never came has an empty lane. `sleep` is its chance, as revised with hindsight.
    `spectrum` has a hexadecimal digit for each hertz from 1 to `SPECTRUM_HZ`, which says how far
    the EEG stands out there, and is "" in a gap.
    """

    step_s: float = EPOCH_S
    sleep: Lane = ()
    heart_bpm: Lane = ()
    breaths_per_min: Lane = ()
    motion_g: Lane = ()
    spectrum: tuple[str, ...] = ()
