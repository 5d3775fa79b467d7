"""Reads the files and folders that a user names as one nap."""

import os
from dataclasses import dataclass, field, replace

from napterm.errors import NaptermError
from napterm.recordings.bounds import Bound
from napterm.recordings.part import Part, cut, find_part
from napterm.recordings.read import Recording, read_recording, together
from napterm.recordings.recording import Unreadable
from napterm.recordings.stream import blaming
from napterm.wording import plain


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


def read_files(
    given: list[str], channel: str | None, start: Bound | None = None, end: Bound | None = None
) -> Files:
    """A file that is named twice is read once."""
    files = Files(given[0])
    paths: dict[str, str] = {}
    for name in given:
        try:
            paths |= {os.path.realpath(path): path for path in _files_in(name)}
        except NaptermError as error:
            files.problems.append(str(error))
    for path in paths.values():
        try:
            files.each.append(read_recording(path, channel))
            files.paths.append(path)
        except NaptermError as error:
            files.problems.append(str(error))
    if not files.each:
        return files
    try:
        to_cut = bool(start or end)
        files.whole = together(files.each, to_cut) if len(files.each) > 1 else files.each[0]
        files.recording = _part_of(files, start, end) if to_cut else files.whole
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
    names = absent[0] + f" and {len(absent) - 1} more" * (len(absent) > 1)
    warning = f"{names}: no samples lie in the part that was chosen."
    return replace(recording, warnings=[*recording.warnings, warning])


def _files_in(path: str) -> list[str]:
    if path == "-" or not os.path.isdir(path):
        return [path]
    with blaming(path):
        names = sorted(name for name in os.listdir(path) if name[0] != ".")
        if "nap.json" not in names:
            raise Unreadable("this is a folder, and no exported nap. Name the files in it.")
    return [os.path.join(path, name) for name in names]
