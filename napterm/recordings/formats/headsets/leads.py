"""Chooses the electrode, or the pair of them, to read from a table, and gives its microvolts."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from napterm.model.samples import Eeg
from napterm.protocols.muse import ELECTRODES, PAIRS
from napterm.recordings.formats.edf_header import site_rank
from napterm.recordings.formats.headsets.sheet import Gathered, Sheet
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.table.numbers import median
from napterm.signals.eeg import Fault, from_raw, is_flat_or_clipped

Lead = tuple[str, ...]  # one electrode, or the first less the second
Samples = NDArray[np.float32]

MUSE_SITES = tuple(electrode.name for electrode in ELECTRODES)
NO_CONTACT = 4  # Mind Monitor's grade for an electrode, where 1 is good
_WINDOW = 512
_MOST_WINDOWS = 400
_STRETCH_S, _MOST_STRETCHES = 16, 12
_ABOUT_AS_SOUND = 0.85
_LARGE_OFFSET_UV = 2000
_LEVEL_SPAN = 1024
_LEVELLED_CLIP_UV = 5000.0


def candidates(sheet: Sheet, wanted: str | None) -> list[Lead]:
    """The best for sleep first."""
    if wanted is not None:
        return [_asked_for(sheet, wanted)]
    singles: list[Lead] = [(label,) for label in sorted(sheet.electrodes, key=site_rank)]
    if not sheet.electrodes.keys() <= set(MUSE_SITES):
        return singles
    pairs = [(MUSE_SITES[a], MUSE_SITES[b]) for a, b in PAIRS]
    return [*(pair for pair in pairs if set(pair) <= sheet.electrodes.keys()), *singles]


def _asked_for(sheet: Sheet, wanted: str) -> Lead:
    def words(text: str) -> list[str]:
        return re.findall(r"[^\W_]+", text.casefold())

    inputs = {**sheet.electrodes, **sheet.spare}

    def find(text: str) -> str | None:
        asked = words(text)
        same = [k for k, c in inputs.items() if asked in (words(k), words(c.name))]
        part = [k for k in inputs if asked and set(asked) <= set(words(k))]
        return same[0] if same else part[0] if len(part) == 1 else None

    if label := find(wanted):
        return (label,)
    first, _, second = (find(part) for part in wanted.replace("\N{MINUS SIGN}", "-").partition("-"))
    if first and second and first != second:
        return first, second
    labels = list(inputs)
    pair = f", or a pair such as {quoted('-'.join(labels[:2]))}" if labels[1:] else ""
    raise Unreadable(
        f"it has no channel {quoted(wanted)}. Give --channel one of {', '.join(labels[:40])}{pair}."
    )


def soundness(values: Samples) -> float:
    """The share of a recording in which an electrode is not flat, railed or missing."""
    width = min(_WINDOW, len(values))
    windows = values[: len(values) // width * width].reshape(-1, width)
    windows = windows[:: len(windows) // _MOST_WINDOWS + 1]
    known = np.isfinite(windows).mean(axis=1)
    filled = np.array([np.resize(each[np.isfinite(each)], width) for each in windows])
    return float(np.mean(known * ~is_flat_or_clipped(filled)))


def best(leads: Sequence[Lead], rows: Gathered, rate_hz: float) -> tuple[Lead, float]:
    """The first that is about as sound as any, and how sound it is."""
    labels = {label for lead in leads for label in lead}
    sound = {label: soundness(rows[label]) * _brainlike(rows[label], rate_hz) for label in labels}
    for label in labels:
        if f"fit {label}" in rows:
            sound[label] *= 1 - 0.9 * float(np.mean(rows[f"fit {label}"] >= NO_CONTACT))
    scores = {lead: min(sound[label] for label in lead) for lead in leads}
    least = _ABOUT_AS_SOUND * max(scores.values())
    return next((lead, score) for lead, score in scores.items() if score >= least)


def _brainlike(values: Samples, rate_hz: float) -> float:
    """Less than 1 for a loose electrode, which gives only noise."""
    width = round(_STRETCH_S * rate_hz)
    starts = range(0, len(values) - width, max(width, len(values) // _MOST_STRETCHES))
    heard = [from_raw([Eeg(0, rate_hz, values[at : at + width])]) for at in starts]
    return 1 - 0.7 * sum(power is Fault.NOISE for power in heard) / max(len(heard), 1)


def microvolts(
    lead: Lead, rows: Gathered, sheet: Sheet, scale: float
) -> tuple[Samples, float | None]:
    """The lead's samples, and where they saturate."""
    inputs = [rows[label] * np.float32(scale) - np.float32(sheet.zero_uv) for label in lead]
    values = inputs[0] - inputs[1] if inputs[1:] else inputs[0]
    clip_uv, railed = sheet.clip_uv, np.zeros(len(values), bool)
    if clip_uv and any(np.any(np.abs(each) > 1.01 * clip_uv) for each in inputs):
        clip_uv = None  # another gain, or another model
    if clip_uv:
        railed = np.any([np.abs(each) >= 0.999 * clip_uv for each in inputs], axis=0)
        clip_uv *= len(lead)
    if median(np.abs(values[np.isfinite(values)])) > _LARGE_OFFSET_UV:
        clip_uv = _LEVELLED_CLIP_UV
        values = np.clip(_levelled(values), -clip_uv, clip_uv)
    if clip_uv:
        values[railed] = np.copysign(clip_uv, inputs[0][railed])
    return values, clip_uv


def _levelled(values: Samples) -> Samples:
    """Without an electrode's drifting offset, beside which 16 bits of EDF would lose the EEG."""
    starts = range(0, len(values), _LEVEL_SPAN)
    spans = [(at, values[at : at + _LEVEL_SPAN]) for at in starts]
    known = [(at + len(span) / 2, span[np.isfinite(span)]) for at, span in spans]
    middles = [at for at, span in known if len(span)]
    levels = [median(span.astype(np.float64)) for _, span in known if len(span)]
    return np.asarray(values - np.interp(np.arange(len(values)), middles, levels), np.float32)
