"""The header of an EDF, EDF+ or BDF file, and the choice of a channel from it."""

import math
import re
from dataclasses import dataclass
from datetime import datetime

from napterm.recordings.recording import Unreadable
from napterm.recordings.stream import Stream

SLOWEST_EEG_HZ = 50
_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_LARGEST_RECORD_BYTES = 256 << 20
# Best first: the detector was fitted on the forehead, where headsets sit too.
_BEST_SITES = ("fpz", "fp1", "fp2", "af7", "af8", "af3", "af4", "fz", "f3", "f4", "cz", "c3", "c4")
_ANY_SITE = re.compile(r"(fp|af|f|fc|ft|c|cp|t|tp|p|po|o)(z|\d{1,2})")
_NUMBERED = re.compile(r"(?:ch|chan|channel|exg|a)[ _-]?\d+")
_EEG_UNITS = ("uv", "μv", "", "raw", "count", "counts")
_NOT_EEG = re.compile(
    r"e[ckmo]g|\b[lr]oc\b|\be[12]\b|chin|leg|resp|flow|thor|chest|abd|snor|s[ap]o2|pleth|ppg|pulse"
    r"|\bhr\b|heart|temp|pos|acc|gyr|light|event|mark|status|trig|batt|count"
)


@dataclass(frozen=True)
class Channel:
    """`offset` and `samples` count samples within one data record."""

    label: str
    unit: str
    physical: tuple[float, float]
    digital: tuple[float, float]
    offset: int
    samples: int

    @property
    def is_pulse(self) -> bool:
        return self.unit.casefold() == "bpm"

    @property
    def is_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class Header:
    """`records` is negative if the recorder never filled it in."""

    sample_bytes: int
    record_bytes: int
    record_s: float
    records: int
    started_at: float | None
    equipment: str
    discontinuous: bool
    channels: list[Channel]


def looks_like_edf(head: bytes) -> bool:
    if head.startswith(b"\xffBIOSEMI"):
        return True
    # A line of text may begin as EDF does, but has no date where EDF has.
    dated = re.match(rb"(\d\d[.:/-]\d\d[.:/-]\d\d){2}", head[168:184])
    return head[:8].rstrip(b" \0") == b"0" and bool(dated or b"\n" not in head[:256])


def read_header(stream: Stream) -> Header:
    fixed = _take(stream, 256)
    count = int(_number(fixed[252:256], "number of signals", 1, 9999))
    columns = [[_take(stream, size) for _ in range(count)] for size in _FIELD_BYTES]
    channels, offset = [], 0
    for label, _, unit, low, high, least, most, _, size, _ in zip(*columns, strict=True):
        samples = int(_number(size, "number of samples", 0, 1e8))
        physical, digital = (_float(low), _float(high)), (_float(least), _float(most))
        channels.append(Channel(_text(label), _text(unit), physical, digital, offset, samples))
        offset += samples
    sample_bytes = 3 if fixed[0] == 0xFF else 2
    if not 0 < offset * sample_bytes <= _LARGEST_RECORD_BYTES:
        raise Unreadable(f"the EDF header is damaged: it gives {offset} samples a data record.")
    if all(channel.is_annotations for channel in channels):
        raise Unreadable("this EDF file holds only annotations. Give the one with the signals.")
    records = _float(fixed[236:244])
    recording = _text(fixed[88:168]).split()
    return Header(
        sample_bytes=sample_bytes,
        record_bytes=offset * sample_bytes,
        record_s=_number(fixed[244:252], "length of a data record", 1e-6, 1e8),
        records=int(records) if 0 < records < 1e8 else -1,
        started_at=None if recording[:2] == ["Startdate", "X"] else _start(fixed[168:184]),
        equipment="".join(recording[4:5]),
        discontinuous=fixed[193:197] == b"DF+D",
        channels=channels,
    )


def choose_channel(header: Header, wanted: str | None, warnings: list[str]) -> Channel:
    signals = [each for each in header.channels if each.samples and not each.is_annotations]
    labels = ", ".join(repr(each.label) for each in signals[:40]) or "none"
    if wanted is not None:
        name = wanted.strip().casefold()
        found = [each for each in signals if each.label.casefold() == name] or [
            each for each in signals if re.search(rf"\b{re.escape(name)}\b", each.label.casefold())
        ]
        if len({each.label for each in found}) != 1:
            cause = "several channels match" if found else "it has no channel"
            raise Unreadable(f"{cause} {wanted!r}. Give --channel one of: {labels}.")
        return found[0]
    usable = [
        each
        for each in signals
        if each.samples / header.record_s >= SLOWEST_EEG_HZ
        and not _NOT_EEG.search(each.label.casefold())
    ]
    named = min((each for each in usable if _rank(each) < math.inf), key=_rank, default=None)
    best = named or _unnamed_eeg(usable) or next((c for c in signals if c.is_pulse), None)
    if best is None:
        raise Unreadable(f"no channel is named as EEG. Give --channel one of: {labels}.")
    if len(signals) > 1 or not named:
        what = "heart rate" if best.is_pulse else "EEG"
        warnings.append(f"read the channel {best.label!r} as {what}. --channel chooses another.")
    return best


def _unnamed_eeg(usable: list[Channel]) -> Channel | None:
    """The only channel that could be EEG, or the first of an amplifier's numbered inputs."""
    small = [each for each in usable if each.unit.casefold() in _EEG_UNITS]
    numbered = [each for each in small if _NUMBERED.fullmatch(each.label.casefold())]
    return small[0] if len(small) == 1 else next(iter(numbered), None)


def _rank(channel: Channel) -> float:
    return site_rank(channel.label)


def site_rank(label: str) -> float:
    """Lower is better for sleep. Infinite if it is not named as EEG."""
    words = re.findall(r"[a-z0-9]+", label.casefold().replace("eeg", " "))
    site = next((word for word in words if _ANY_SITE.fullmatch(word)), None)
    if site in _BEST_SITES:
        return _BEST_SITES.index(site)
    return len(_BEST_SITES) if site or "eeg" in label.casefold() else math.inf


def _take(stream: Stream, count: int) -> bytes:
    data = stream.read(count)
    if len(data) < count:
        raise Unreadable("the file ends inside its EDF header. Copy it again.")
    return data


def _text(field: bytes) -> str:
    try:
        return field.decode().strip(" \0")
    except UnicodeDecodeError:
        return field.decode("latin-1").strip(" \0")


def _float(field: bytes) -> float:
    try:
        return float(_text(field).replace(",", "."))
    except ValueError:
        return math.nan


def _number(field: bytes, what: str, least: float, most: float) -> float:
    if not least <= (value := _float(field)) <= most:
        raise Unreadable(f"the EDF header is damaged: its {what} is {_text(field)!r}.")
    return value


def _start(field: bytes) -> float | None:
    try:
        day, month, year, hour, minute, second = (int(part) for part in re.findall(rb"\d\d", field))
        return datetime(1985 + (year - 85) % 100, month, day, hour, minute, second).timestamp()
    except ValueError:
        return None
