"""Reads a column of times: numbers, times of day, or dates with times."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from napterm.model.numbers import DAY_S
from napterm.model.samples import Floats
from napterm.recordings.reading import Clock, Offsets, offsets_of
from napterm.recordings.table.numbers import BAD, Numbers

_CLOCK = re.compile(
    r"(.*?)(?<![\d:])(\d{1,3}):([0-5]\d)(?::([0-5]\d|60))?(?:[.,:](\d+))?(?![\d:])(.*)"
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[T _-](\d\d)(\d\d)(\d\d)")
_DOTTED = re.compile(r"(?<![^ T])(\d\d?)\.(\d\d)\.(\d\d(?:[.,]\d+)?)$")
_DATE_LAST = re.compile(r"(\d\d?:[\d:.]+(?: ?[APap][Mm])?),? (.*\b(?:19|20)\d\d\b.*)")
_SUFFIX = re.compile(
    r"(?:([ap])\.? ?m\b\.?)? ?(z|utc|gmt|[a-z]{1,3}[st]t|cet|eet|wet)? ?"
    r"(?:([+-])([01]?\d):?([0-5]\d)?)?(?: ?(?:\[.*\]|\(.*\)|[a-z]{3,4}))?"
)
_ISO = r"(?:19|20)\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?"
_ISO_LINES = re.compile(rf"(?:{_ISO}\n)++", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EPOCH_DAY = date(1970, 1, 1).toordinal()


class Form(Enum):
    NUMBER = auto()
    CLOCK = auto()  # seconds since midnight, or since the start
    LOCAL = auto()  # seconds since 1970 on a local wall clock
    ZONED = auto()  # Unix time


Stamp = tuple[Form | None, float, float, float]  # two readings, and the offset from UTC
_NO_STAMP: Stamp = (None, BAD, BAD, BAD)


class Stamps:
    """The commonest form among a column's first times is its form. Cells in another are bad.

    01/02/2024 and 12:30 each mean two things, and only the whole column can tell which. So each
    cell gets two readings: day first or hours first, then month first or minutes first.
    """

    def __init__(self, unit: str) -> None:
        self.form: Form | None = None
        self.numbers = Numbers(unit, steady=True)
        self._unit = unit
        self._offsets: list[tuple[float, float]] = []

    @property
    def offsets(self) -> Offsets:
        """Times that are all in UTC do not tell where they were recorded."""
        offsets = offsets_of(*np.array(self._offsets).reshape(-1, 2).T)
        return offsets if any(offset_s for _, offset_s in offsets) else ()

    def clock(self, unit: str | None = None) -> Clock:
        """Of times with dates, under a name that gives this unit."""
        if self.form is Form.LOCAL and unit != "UTC":
            return Clock.LOCAL
        return Clock.ZONED if self.offsets else Clock.UTC

    def parse(self, cells: Sequence[str]) -> tuple[Floats, Floats]:
        if self.form is None:
            self.form = form_of(cells, self._unit)
        if self.form is Form.NUMBER:
            values = self.numbers.parse(cells)
            return values, values
        if (iso := self._iso(cells)) is not None:
            return iso, iso
        stamps = map(_stamp, cells)
        readings = [stamp[1:] if stamp[0] is self.form else _NO_STAMP[1:] for stamp in stamps]
        first, second, zones_s = np.array(readings, dtype=np.float64).reshape(-1, 3).T
        self._offsets += offsets_of(first, zones_s)
        return first, second

    def _iso(self, cells: Sequence[str]) -> Floats | None:
        """All at once, if they are ISO times in one zone."""
        if not cells or not (start := re.match(_ISO, cells[0])):
            return None
        form, seconds, _, zone_s = _stamp(cells[0])
        ending = f"{cells[0][start.end() :]}\n"
        text = "\n".join(cells) + "\n"
        if form is not self.form or text.count(ending) != len(cells) or "m" in ending.lower():
            return None
        if not _ISO_LINES.fullmatch(text := text.replace(ending, "\n")):
            return None
        try:
            moments = np.array(text[:-1].split("\n"), dtype="datetime64[us]")
        except ValueError:
            return None
        times: Floats = seconds + (moments - moments[0]).astype(np.float64) / 1e6
        self._offsets.append((float(times.min()), zone_s))
        return times


def form_of(cells: Sequence[str], unit: str = "") -> Form | None:
    sample = cells[:: len(cells) // 50 + 1]
    numeric = np.isfinite(Numbers(unit).parse(sample))
    forms = (Form.NUMBER if n else _stamp(cell)[0] for n, cell in zip(numeric, sample, strict=True))
    return next((form for form, _ in Counter(forms).most_common() if form), None)


def _stamp(cell: str) -> Stamp:
    cell = cell.strip(" \t\"'")
    if len(cell) > 80:
        return _NO_STAMP
    if not (match := _CLOCK.fullmatch(_in_usual_order(cell))):
        return _NO_STAMP
    day, hours, minutes, seconds, decimals, rest = match.groups()
    if (suffix := _suffix(rest)) is None:
        return _NO_STAMP
    noon_s, zone_s = suffix
    fraction = float(f".{decimals}") if decimals else 0.0
    hour = int(hours) if noon_s is None else int(hours) % 12
    clock_s = hour * 3600 + int(minutes) * 60 + int(seconds or 0) + fraction + (noon_s or 0)
    if not day:
        if seconds or noon_s is not None:
            return Form.CLOCK, clock_s, clock_s, BAD
        short_s = hour * 60 + int(minutes) + fraction
        return Form.CLOCK, BAD if decimals or hour > 24 else clock_s, short_s, BAD
    first, second = _days(day)
    if min(first, second) == BAD or hour > 24 or (decimals and not seconds):
        return _NO_STAMP
    if zone_s is None:
        return Form.LOCAL, first + clock_s, second + clock_s, BAD
    return Form.ZONED, first + clock_s - zone_s, second + clock_s - zone_s, zone_s


def _in_usual_order(cell: str) -> str:
    """The date, then the time with colons."""
    if ":" in cell[:3] and (parts := _DATE_LAST.fullmatch(cell)):
        return f"{parts[2]} {parts[1]}"
    if ":" not in cell[:16]:
        cell = _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", cell)
    # Alone, 31.01.24 may as well be a date.
    return cell if ":" in cell or " " not in cell else _DOTTED.sub(r"\1:\2:\3", cell)


@lru_cache(maxsize=64)
def _suffix(text: str) -> tuple[int | None, int | None] | None:
    """The seconds that AM or PM adds, and the zone's offset. A zone's name is taken as local."""
    match = _SUFFIX.fullmatch(" ".join(text.casefold().replace("−", "-").split()))
    if not match:
        return None
    half, name, sign, hours, minutes = match.groups()
    zone_s = 0 if name in ("z", "utc", "gmt") else None
    if sign:
        zone_s = int(f"{sign}1") * (int(hours) * 3600 + int(minutes or 0) * 60)
    return {"a": 0, "p": 43200}.get(half), zone_s


@lru_cache(maxsize=256)
def _days(text: str) -> tuple[float, float]:
    """A date's midnight in seconds since 1970, read day first and month first."""
    numbers = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]{3,}", text.casefold())
    month = next((_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS), None)
    if month and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return (_midnight(year, str(month), day),) * 2
    if len(numbers) != 3:
        return BAD, BAD
    a, b, c = numbers
    if len(a) == 4:
        return (_midnight(a, b, c),) * 2
    return _midnight(c, b, a), _midnight(c, b, a) if "." in text else _midnight(c, a, b)


def _midnight(year: str, month: str, day: str) -> float:
    try:
        full_year = int(year) + (2000 if len(year) == 2 else 0)
        return (date(full_year, int(month), int(day)).toordinal() - _EPOCH_DAY) * DAY_S
    except (ValueError, OverflowError):
        return BAD
