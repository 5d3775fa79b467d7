"""Mind Monitor's tables from a Muse: raw EEG in constant mode, and otherwise band powers."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from napterm.model.bands import MUSE_BANDS
from napterm.model.samples import Bands, Block, Contact, Floats
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.edf_header import SLOWEST_EEG_HZ
from napterm.recordings.formats.headsets.arrivals import arrivals, opening_rate_hz
from napterm.recordings.formats.headsets.leads import MUSE_SITES, NO_CONTACT, candidates
from napterm.recordings.formats.headsets.raw_table import Beside, finished, fit_quality, read_raw
from napterm.recordings.formats.headsets.sheet import Gathered, Sheet, beside_eeg, headers
from napterm.recordings.reading import Used
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table.columns import Column
from napterm.recordings.table.numbers import median
from napterm.recordings.text import opening_lines, read_batches

_HINT = re.compile(r"(?i)\b(?:delta|raw)[_ ](?:TP9|AF7|AF8|TP10)\b")
_FULL_SCALE_UV = 1682.815
_RATES_HZ = (256.0, 220.0, 500.0)  # the first Muse sampled at the last two
_MOST_BELS = 20


def _sheet(head: bytes) -> Sheet | None:
    if not (header := next(headers(head, _HINT), None)):
        return None
    layout, names = beside_eeg(header[0]), header[1]
    fits = {f"fit {site}": each for site, each in _columns(names, "hsi").items()}
    blanks = layout.delimiter * (layout.width - 2)
    sheet = Sheet(
        replace(layout, columns=layout.columns | fits),
        names,
        _columns(names, "raw"),
        {n: Column(at, n, n) for at, n in enumerate(names) if n.upper().startswith("AUX")},
        _RATES_HZ,
        microvolts=1.0,
        zero_uv=_FULL_SCALE_UV / 2,
        clip_uv=_FULL_SCALE_UV / 2,
        tidy=partial(_tidy, blanks),
    )
    return sheet if sheet.electrodes or _band_columns(names) else None


def _tidy(blanks: str, line: str) -> str:
    """An event's row holds no samples, and the logarithm of no power is no value."""
    if "/muse/" in line and blanks in line:
        return ""
    return line.replace("-Infinity", "NaN").replace("-∞", "NaN")


def _columns(names: list[str], prefix: str) -> dict[str, Column]:
    places = {name.upper().replace(" ", "_"): at for at, name in enumerate(names)}
    found = {site: places.get(f"{prefix.upper()}_{site}") for site in MUSE_SITES}
    return {site: Column(at, names[at], site) for site, at in found.items() if at is not None}


def _band_columns(names: list[str]) -> dict[str, list[Column]]:
    """For each site that has them all."""
    bands = [_columns(names, band) for band in MUSE_BANDS]
    return {s: [b[s] for b in bands] for s in MUSE_SITES if all(s in b for b in bands)}


def _read(file: Opened) -> Recording:
    sheet = _sheet(file.stream.head)
    assert sheet
    sites = _band_columns(list(sheet.names))
    lines = opening_lines(file.stream.head)
    if not sites or (sheet.electrodes and opening_rate_hz(sheet, lines) >= SLOWEST_EEG_HZ):
        return read_raw(sheet, file)
    if file.channel is not None:
        choice = replace(sheet, electrodes={s: Column(0, s, s) for s in sites}, spare={})
        sites = {site: sites[site] for site in candidates(choice, file.channel)[0]}
    return _read_bands(sheet, sites, file)


def _read_bands(sheet: Sheet, sites: dict[str, list[Column]], file: Opened) -> Recording:
    columns = {each.name: each for bands in sites.values() for each in bands}
    used = [Used(name, "EEG band power", "bels") for name in columns]
    worn = [Column(at, n, "worn") for at, n in enumerate(sheet.names) if n.lower() == "headbandon"]
    beside = sheet.layout.columns | {each.role: each for each in worn[:1]}
    rows = Gathered(sheet, columns | beside, [*columns, *beside])
    for batch in read_batches(file.stream.head, file.stream.chunks()):
        rows.add(batch)
    file.warnings.extend(rows.finish())
    arrived = arrivals(rows, file.warnings)
    time_s, order = np.maximum.accumulate(arrived.time_s).round(6), arrived.order
    if len(time_s) > 1 and not np.ptp(time_s):
        raise Unreadable("its times cannot be read. Use the file as Mind Monitor saved it.")
    bels = np.array([[rows[each.name][order] for each in bands] for bands in sites.values()], float)
    grades = np.ones((len(sites), len(time_s)), np.float32)
    for grade, site in zip(grades, sites, strict=True):
        if f"fit {site}" in rows:
            grade[:] = np.nan_to_num(rows[f"fit {site}"][order], nan=1)
            used.append(Used(beside[f"fit {site}"].name, "skin contact"))
    # Zeros are no value, and not a power of 1.
    grades[~((np.abs(bels) < _MOST_BELS).all(axis=1) & bels.any(axis=1))] = NO_CONTACT
    if worn:
        grades[:, rows["worn"][order] == 0] = NO_CONTACT
        used.append(Used(worn[0].name, "skin contact"))
    blocks: list[Block] = [Contact(time_s, fit_quality(grades.min(axis=0)), "eeg", file.source)]
    good = grades < NO_CONTACT
    if (has := good.any(axis=0)).any():
        power = 10 ** _mean(bels[:, :, has], good[:, has])
        blocks.append(Bands(time_s[has], power, MUSE_BANDS, file.source))
    if has.mean() < 0.5:
        file.warnings.append(f"the headband had no contact in {1 - has.mean():.0%} of the rows.")
    blocks += Beside(rows, time_s, order, file, used).signals()
    recording = finished(blocks, sheet, arrived, used)
    return replace(recording, counts=recording.counts | {"bands": len(time_s)})


def _mean(bels: Floats, good: NDArray[np.bool_]) -> Floats:
    """Over the good sites, each moved to their common level so that losing one makes no step."""
    heard = good.any(axis=1)
    bels, good = bels[heard], good[heard]
    # Where the sites overlap they are compared row by row, since sleep moves them all.
    anchor = int(good.sum(axis=1).argmax())
    offsets = np.array(
        [
            [median(a[both] - b[both]) for a, b in zip(site, bels[anchor], strict=True)]
            for site, both in zip(bels, good & good[anchor], strict=True)
        ]
    )
    level = bels - (offsets - offsets.mean(axis=0))[:, :, None]
    mean: Floats = np.where(good[:, None], level, 0).sum(axis=0) / good.sum(axis=0)
    return mean.T


FORMAT = Format("Mind Monitor table", _sheet, _read, on_trunk=False)
