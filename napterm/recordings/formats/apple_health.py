"""Takes daily resting heart rate and SDNN from an Apple Health export.

The XML is searched for its two kinds of record, not parsed. That is many times faster on an
export of gigabytes, expands no entity, and survives the invalid XML that iOS 16 wrote.
"""

import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import chain
from pathlib import Path
from statistics import fmean
from typing import IO

from napterm.model.sleeper import Baseline
from napterm.recordings.formats.nested import decoding
from napterm.recordings.formats.xml_text import pieces
from napterm.recordings.recording import Unreadable
from napterm.recordings.stream import CHUNK_BYTES, blaming, check_expansion
from napterm.recordings.text import encoding_of

LARGEST_XML_BYTES = 32 << 30
_RESTING = "HKQuantityTypeIdentifierRestingHeartRate"
_SDNN = "HKQuantityTypeIdentifierHeartRateVariabilitySDNN"
_PLAUSIBLE = {_RESTING: (20, 150), _SDNN: (1, 500)}
_WANTED = re.compile(f"{_RESTING}|{_SDNN}")
_ATTRIBUTE = r"""\s++(\w++)\s*+=\s*+("[^"<]*+"|'[^'<]*+')"""
_RECORD = re.compile(rf"<Record(?:{_ATTRIBUTE})*+\s*/?>")
_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?HealthData\b")
_DATE = re.compile(r"(20\d\d-\d\d-\d\d)\D.*?([+-]\d\d:?\d\d)?\s*")
_NOT_AN_EXPORT = (
    "this is not an Apple Health export. In Health, tap your picture, then Export All Health Data."
)


def read_baselines(path: str | Path, progress: Callable[[float], None]) -> list[Baseline]:
    """Each day's means, oldest first, stamped at the midnight that began it where the wearer was.

    `path` is export.zip or the XML from it. `progress` is told the share read, from 0 to 1.
    """
    days: dict[str, tuple[float, dict[str, list[float]]]] = {}
    with blaming(str(path)), _export(path) as (file, size):
        for record in _records(_texts(file, size, progress)):
            date, value = _DATE.fullmatch(record.get("startDate", "")[:50]), _value(record)
            if date and value and (midnight_at := _midnight_at(*date.groups())):
                values = days.setdefault(date[1], (midnight_at, {_RESTING: [], _SDNN: []}))[1]
                values[record["type"]].append(value)
    progress(1.0)
    return [
        Baseline(at, resting_bpm=_mean(values[_RESTING]), sdnn_ms=_mean(values[_SDNN]))
        for _, (at, values) in sorted(days.items())
    ]


@contextmanager
def _export(path: str | Path) -> Iterator[tuple[IO[bytes], int]]:
    """The XML and its size. Its name in the archive is in the phone's language."""
    with open(path, "rb") as file:
        head = file.peek()
        if not head.startswith(b"PK"):
            if not _is_health_data(head):
                raise Unreadable(_NOT_AN_EXPORT)
            yield file, os.fstat(file.fileno()).st_size
            return
        try:
            with zipfile.ZipFile(file) as archive:
                member = _member(archive)
                packed_bytes = min(member.compress_size, os.fstat(file.fileno()).st_size)
                check_expansion(packed_bytes, member.file_size)
                with archive.open(member) as xml:
                    yield xml, member.file_size
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError) as error:
            raise Unreadable(f"the zip archive is damaged ({error}). Copy it again.") from None


def _member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [each for each in archive.infolist() if each.filename.lower().endswith(".xml")]
    for member in sorted(members, key=lambda each: -each.file_size)[:20]:
        # Other methods unpack a whole block at once, however large it turns out to be.
        if member.flag_bits & 1 or member.compress_type > zipfile.ZIP_DEFLATED:
            raise Unreadable("the archive is encrypted or repacked. Unpack it, and give its XML.")
        with archive.open(member) as file:
            if _is_health_data(file.read(4096)):
                return member
    raise Unreadable(_NOT_AN_EXPORT)


def _is_health_data(head: bytes) -> bool:
    return bool(_ROOT.search(head.decode(encoding_of(head), errors="replace")))


def _texts(file: IO[bytes], size: int, progress: Callable[[float], None]) -> Iterator[str]:
    """The XML in pieces that end between tags."""
    if size > LARGEST_XML_BYTES:
        raise Unreadable("its XML is larger than 32 GB, which is the limit.")
    head, rest = file.read(CHUNK_BYTES), ""
    chunks = chain([head], iter(lambda: file.read(CHUNK_BYTES), b""))
    for count, rest in enumerate(pieces(decoding(head, chunks)), 1):
        yield rest
        progress(min(count * CHUNK_BYTES / max(size, 1), 1))
    if not re.match(r"</HealthData\s*>|<HealthData[^>]*/>|<!--", rest):
        raise Unreadable("the export is cut off before its end. Export it again.")


def _records(texts: Iterator[str]) -> Iterator[dict[str, str]]:
    for text in texts:
        position = 0
        while wanted := _WANTED.search(text, position):
            if tag := _RECORD.match(text, max(text.rfind("<", 0, wanted.start()), 0)):
                pairs = re.findall(_ATTRIBUTE, tag[0])
                yield {name: value[1:-1] for name, value in reversed(pairs)}
            if (position := text.find("<", wanted.end())) < 0:
                break


def _value(record: dict[str, str]) -> float | None:
    try:
        least, most = _PLAUSIBLE[record["type"]]
        value = float(record["value"].replace(",", "."))
    except (KeyError, ValueError):
        return None
    value *= {"s": 1000, "count/s": 60}.get(record.get("unit", ""), 1)
    return value if least <= value <= most else None


def _midnight_at(day: str, zone: str | None) -> float | None:
    try:
        return datetime.fromisoformat(f"{day}T00:00{zone or 'Z'}").timestamp()
    except ValueError:
        return None


def _mean(values: list[float]) -> float | None:
    return round(fmean(values), 2) if values else None
