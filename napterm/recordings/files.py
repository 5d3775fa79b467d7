"""Reads the files and folders that a user names as one nap."""

import os
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.recordings.bounds import Bound
from napterm.recordings.formats.wearables import empatica
from napterm.recordings.part import Part, cut, find_part, on_day
from napterm.recordings.read import Recording, read_recording, together
from napterm.recordings.recording import Unreadable
from napterm.recordings.stream import blaming
from napterm.wording import and_more, plain


@dataclass
class Files:
    """`paths` were read into `recording`. `problems` says what was wrong with the others.

    `each` has every file as it was read. `recording` is all of `whole`, or the `part` asked for.
    """

    name: str
    paths: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    recording: Recording | None = None
    each: list[Recording] = field(default_factory=list)
    whole: Recording = field(default_factory=Recording)
    part: Part | None = None

    def file_of(self, source: str) -> tuple[str, Recording]:
        """The first that holds samples from this source."""
        named = zip(self.paths, self.each, strict=True)
        return next(file for file in named if any(b.source == source for b in file[1].blocks))


def read_files(
    given: list[str], channel: str | None, start: Bound | None = None, end: Bound | None = None
) -> Files:
    """A file that is named twice is read once."""
    files = Files(given[0])
    paths: dict[str, str] = {}
    notes: list[str] = []
    for name in given:
        try:
            paths |= {os.path.realpath(path): path for path in _files_in(name, notes)}
        except NaptermError as error:
            files.problems.append(str(error))
    day = next((bound.day for bound in (start, end) if bound and bound.day), None)
    for path in paths.values():
        try:
            recording = read_recording(path, channel)
            files.each.append(on_day(recording, day, plain(path)) if day else recording)
            files.paths.append(path)
        except NaptermError as error:
            files.problems.append(str(error))
    if not files.each:
        return files
    try:
        to_cut = bool(start or end)
        files.whole = together(files.each, to_cut) if len(files.each) > 1 else files.each[0]
        files.whole = replace(files.whole, warnings=notes + files.whole.warnings)
        files.recording = _joined(_part_of(files, start, end) if to_cut else files.whole, files)
    except NaptermError as error:
        files.problems.append(str(error))
    return files


def _part_of(files: Files, start: Bound | None, end: Bound | None) -> Recording:
    with blaming("standard input" if files.name == "-" else files.name):
        files.part = find_part(files.whole, start, end)
        recording = cut(files.whole, files.part)
    sources = {block.source for block in recording.blocks}
    absent = [
        plain(path)
        for path, each in zip(files.paths, files.each, strict=True)
        if each.blocks and not any(block.source in sources for block in each.blocks)
    ]
    if not absent:
        return recording
    names = absent[0] + and_more(len(absent) - 1)
    warning = f"{names}: no samples lie in the part that was chosen."
    return replace(recording, warnings=[*recording.warnings, warning])


def _joined(recording: Recording, files: Files) -> Recording:
    """Like files that follow each other, as an export's hours or days do, are one sensor's."""
    if len(files.each) < 2 or recording.nap:
        return recording
    layouts = {b.source: (e.format, e.reading.used) for e in files.each for b in e.blocks}
    times: dict[str, list[float]] = defaultdict(list)
    for block in filter(samples.size, recording.blocks):
        times[block.source] += samples.first_s(block), samples.last_s(block)
    alike: dict[object, list[str]] = defaultdict(list)
    for source in sorted(times, key=lambda source: min(times[source])):
        alike[layouts[source]].append(source)
    first = {
        source: sources[0]
        for sources in alike.values()
        if all(max(times[a]) < min(times[b]) for a, b in pairwise(sources))
        for source in sources[1:]
    }
    if not first:
        return recording
    blocks = sorted(filter(samples.size, recording.blocks), key=samples.first_s)
    renamed = (replace(block, source=first.get(block.source, block.source)) for block in blocks)
    return replace(recording, blocks=samples.merged(renamed))


def _files_in(path: str, notes: list[str]) -> list[str]:
    if path == "-" or not os.path.isdir(path):
        return [path]
    with blaming(path):
        names = sorted(name for name in os.listdir(path) if name[0] != ".")
        if "nap.json" not in names:
            others = [name for name in names if name not in empatica.FILES]
            if not (names := [name for name in empatica.FILES if name in names]):
                raise Unreadable("this is a folder, and no exported nap. Name the files in it.")
            if others:
                listed = ", ".join(others[:8]) + and_more(len(others) - 8)
                notes.append(plain(f"{path}: left out {listed}."))
    return [os.path.join(path, name) for name in names]
