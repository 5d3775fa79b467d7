"""Tables with a time and raw EEG: muselsl's, NeuroSky's, and any that names its electrodes."""

import re
from collections.abc import Callable
from dataclasses import replace

from napterm.protocols import muse, thinkgear
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.edf_header import SLOWEST_EEG_HZ
from napterm.recordings.formats.headsets.arrivals import opening_rate_hz
from napterm.recordings.formats.headsets.leads import MUSE_SITES
from napterm.recordings.formats.headsets.raw_table import read_raw
from napterm.recordings.formats.headsets.sheet import Sheet, beside_eeg, headers
from napterm.recordings.formats.refused import refusal
from napterm.recordings.recording import Recording, quoted
from napterm.recordings.table.columns import Column
from napterm.recordings.table.layout import as_header
from napterm.recordings.text import opening_lines

_SITE = r"(?:fp|af|f|fc|ft|c|cp|t|tp|p|po|o)(?:z|10|[1-9])"
_REFERENCE = rf"(?:[-:_](?:{_SITE}|[am][12]|ref|le|avg))?"
_UNIT = r"(?:[ _]*[(\[]?(?P<unit>[uµμm]?v|microvolts?|volts?)[)\]]?)?"
_ELECTRODE = re.compile(rf"(?i)(?:(?:eeg|raw)[ ._:-]*)?(?P<label>{_SITE}{_REFERENCE}){_UNIT}")
_NUMBERED = re.compile(
    rf"(?i)(?P<label>(?:eeg[ ._-]?)?(?:eeg|exg|ch|chan|channel|electrode)[ ._-]?\d\d?|eeg){_UNIT}"
)
_SPARE = re.compile(r"(?i).*aux.*")
_COUNTS = re.compile(r"(?i)(?:eeg[ _]?)?raw(?:[ _]?(?:eeg|wave|data|signal))?(?:[ _]?val(?:ue)?)?")
_HINT = re.compile(rf"(?i)(?<![a-z]){_SITE}(?!\d)|eeg|exg|raw|electrode|ch(?:an|annel)?[ ._-]?\d")
_UNITS = {"v": "V", "volt": "V", "volts": "V", "mv": "mV"}


def _named(names: list[str], pattern: re.Pattern[str]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for index, name in enumerate(names):
        if match := pattern.fullmatch(name):
            label, unit = (match.groupdict().get(part) for part in ("label", "unit"))
            label = label.upper() if label and label.upper() in MUSE_SITES else label or name
            unit = unit and _UNITS.get(unit.casefold(), "µV")
            columns.setdefault(label, Column(index, name, label, unit))
    return columns


def _any_eeg(head: bytes) -> Sheet | None:
    for layout, names in headers(head, _HINT):
        sites = {} if "fx" in map(str.casefold, names) else _named(names, _ELECTRODE)  # a force
        inputs = sites or _named(names, _NUMBERED)
        spare = _named(names, _SPARE) | (_named(names, _NUMBERED) if sites else {})
        sheet = Sheet(beside_eeg(layout), names, inputs, spare)
        # In a slow table, T1 or O2 is something else. With nothing else there, the reader says so.
        plain = len(sites) > 1 or any(label[1].isalpha() for label in sites)
        if inputs and (
            (plain and not layout.kinds)
            or opening_rate_hz(sheet, opening_lines(head)) >= SLOWEST_EEG_HZ * 0.9
        ):
            return sheet
    return None


def _muselsl(head: bytes) -> Sheet | None:
    if not any(set(MUSE_SITES) <= set(map(str.upper, names)) for _, names in headers(head, _HINT)):
        return None
    sheet = _any_eeg(head)
    if not sheet or len(sheet.electrodes) > len(MUSE_SITES):
        return None
    return replace(sheet, rates_hz=(muse.EEG_HZ, 220.0), clip_uv=muse.CLIP_UV)


def _neurosky(head: bytes) -> Sheet | None:
    """Anything may be called "raw", so the rate must be the chip's unless the name says EEG."""
    for layout, names in headers(head, _HINT):
        if not (counts := list(_named(names, _COUNTS).items())[:1]):
            continue
        sheet = Sheet(
            beside_eeg(layout),
            names,
            dict(counts),
            rates_hz=(float(thinkgear.RATE_HZ),),
            microvolts=thinkgear.MICROVOLTS_PER_COUNT,
            unit="counts",
            clip_uv=thinkgear.CLIP_UV,
        )
        rate_hz = opening_rate_hz(sheet, opening_lines(head))
        is_eeg = "eeg" in counts[0][0].casefold() or "poor_signal" in layout.columns
        if 0.75 < rate_hz / thinkgear.RATE_HZ < 1.25 or (
            is_eeg and (rate_hz >= SLOWEST_EEG_HZ or not layout.kinds)
        ):
            return sheet
    return None


def _lacks_times(head: bytes) -> bool:
    first = "".join(opening_lines(head)[:1])[:8192]
    names = [name.strip(' "') for name in re.split(r"[,;\t]", first)]
    header = as_header(first)
    return len(_named(names, _ELECTRODE)) > 1 and not (header and (header.time or header.kinds))


def _format(name: str, sheet_of: Callable[[bytes], Sheet | None]) -> Format:
    def read(file: Opened) -> Recording:
        sheet = sheet_of(file.stream.head)
        assert sheet
        if sheet.unit == "counts":
            file.warnings.append(
                f"took {quoted(next(iter(sheet.electrodes)))} for NeuroSky's counts, of "
                f"{sheet.microvolts:.2f} µV each. If it is in µV, name it eeg_uv."
            )
        return read_raw(sheet, file)

    return Format(name, sheet_of, read)


FORMATS = (
    _format("muselsl table", _muselsl),
    _format("NeuroSky table", _neurosky),
    _format("table of raw EEG", _any_eeg),
    refusal("raw EEG with no column of times. Add one named time_s, in seconds.", _lacks_times),
)
