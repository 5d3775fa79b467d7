"""What was read of a nap's files, and which part was used: as keys of the JSON, and in words."""

import argparse
import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from napterm.model.numbers import DAY_S, rounded
from napterm.recordings.bounds import Bound, read_bound
from napterm.recordings.files import Files
from napterm.recordings.part import Part
from napterm.recordings.recording import quoted
from napterm.recordings.wall_clock import WallClock
from napterm.wording import and_more, counted, minutes, plain

_MOST_NAMES = 16
_MOST_ALIKE = 3
_PREFIX = re.compile(r"^(?:\w+\.){3,}")  # as in com.samsung.health.heart_rate.start_time
_LAST_WORD = re.compile(r"(?<=[_ ])[^_ ]+$|(?<=\D)\d+$")


def add_part_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from",
        dest="start",
        type=_bound,
        metavar="TIME",
        help="begin here: 13:10, '2025-03-04 13:10', or minutes from the file's start",
    )
    parser.add_argument("--to", dest="end", type=_bound, metavar="TIME", help="end here, likewise")


def _bound(text: str) -> Bound:
    try:
        return read_bound(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def used_part(files: Files, until_s: float | None = None) -> Part:
    """`until_s` counts from the start of the chosen part."""
    part = files.part or Part(0.0, files.whole.duration_s)
    to_s = part.to_s if until_s is None else min(part.to_s, part.from_s + until_s)
    return Part(part.from_s, to_s, part.zone)


def account(files: Files, used: Part) -> dict[str, Any]:
    clock = WallClock(files.whole)

    def span(part: Part) -> dict[str, object]:
        return {
            "from": clock.iso(part.from_s),
            "to": clock.iso(part.to_s),
            "from_s": rounded(part.from_s),
            "to_s": rounded(part.to_s),
        }

    return {
        "read": [
            {
                "file": path,
                "format": each.format,
                "clock": each.reading.clock,
                "used": [vars(column) for column in each.reading.used],
                "left_out": each.reading.left_out,
            }
            for path, each in zip(files.paths, files.each, strict=True)
        ],
        "span": span(Part(0.0, files.whole.duration_s)),
        "part": span(used),
        "time_zone": _zone(clock, used),
    }


def account_lines(files: Files, used: Part) -> list[str]:
    lines = []
    named = zip(files.paths, files.each, strict=True)
    for (kind, columns, left_out), alike in groupby(
        named, lambda file: (file[1].format, file[1].reading.used, file[1].reading.left_out)
    ):
        paths = [path for path, _ in alike]
        name = paths[0] + and_more(len(paths) - 1)
        lines.append(f"format of {name}: {kind}" if len(files.paths) > 1 else f"format: {kind}")
        uses = [
            f"{_names([each.column for each in group])} as {meaning}{f' ({unit})' if unit else ''}"
            for (meaning, unit), group in groupby(columns, lambda each: (each.meaning, each.unit))
        ]
        lines += [f"  used {'; '.join(uses)}"] * bool(uses)
        lines += [f"  left out {_names(list(left_out), [each.column for each in columns])}"] * bool(
            left_out
        )
    return [*map(plain, lines), *_span_lines(files, used)]


def _span_lines(files: Files, used: Part) -> list[str]:
    clock, whole_s = WallClock(files.whole), files.whole.duration_s
    length = in_days(whole_s) or minutes(whole_s)
    covers = f"covers {clock.span(0, whole_s)} ({length})" if clock.known else f"covers {length}"
    if used.to_s - used.from_s >= whole_s:
        lines = [f"{covers}, all used"]
    else:
        ending = ", up to the alarm" * (used.to_s < used_part(files).to_s)
        start = clock.show(used.from_s).split()[-1]
        advice = f"; results count from {start}" if used.from_s else ""
        advice = advice if files.part else "; --from and --to pick another part"
        lines = [covers, f"part used: {clock.span(used.from_s, used.to_s)}{ending}{advice}"]
    zone = _zone(clock, used)
    return [*lines, f"time zone: {zone}"] if zone else lines


def in_days(length_s: float) -> str | None:
    return counted(round(length_s / DAY_S), "day") if length_s > 2 * DAY_S else None


def _zone(clock: WallClock, used: Part) -> str | None:
    zone = clock.zone(used.from_s)
    return f"{used.zone} as you gave it, shown in {zone}" if used.zone else zone


def _names(names: list[str], besides: Sequence[str] = ()) -> str:
    """Many that differ only in their last word are summed up. The JSON has each in full."""
    names = [_PREFIX.sub("", name) for name in names]
    stems = [_LAST_WORD.sub("*", name) for name in names]
    alike = Counter(stems)
    shown = Counter(s if alike[s] > _MOST_ALIKE else n for n, s in zip(names, stems, strict=True))
    more = sum(list(shown.values())[_MOST_NAMES:])
    partly = {_LAST_WORD.sub("*", name) for name in besides}
    words = [
        "the other " * (name.endswith("*") and name in partly) + quoted(name)
        if name
        else "the bare numbers"
        for name in list(shown)[:_MOST_NAMES]
    ]
    return ", ".join(words) + and_more(more)
