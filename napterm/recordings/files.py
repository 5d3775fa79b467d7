"""Reads the files and folders that a user names as one nap."""

import os
from dataclasses import dataclass, field

from napterm.errors import NaptermError
from napterm.recordings.read import Recording, read_recording, together
from napterm.recordings.recording import Unreadable
from napterm.recordings.stream import blaming


@dataclass
class Files:
    """`paths` were read into `recording`. `problems` says what was wrong with the others."""

    name: str
    paths: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    recording: Recording | None = None


def read_files(given: list[str], channel: str | None) -> Files:
    """A file that is named twice is read once."""
    files = Files(given[0])
    paths: dict[str, str] = {}
    for name in given:
        try:
            paths |= {os.path.realpath(path): path for path in _files_in(name)}
        except NaptermError as error:
            files.problems.append(str(error))
    parts = []
    for path in paths.values():
        try:
            parts.append(read_recording(path, channel))
            files.paths.append(path)
        except NaptermError as error:
            files.problems.append(str(error))
    try:
        files.recording = together(parts) if len(parts) > 1 else next(iter(parts), None)
    except NaptermError as error:
        files.problems.append(str(error))
    return files


def _files_in(path: str) -> list[str]:
    if path == "-" or not os.path.isdir(path):
        return [path]
    with blaming(path):
        names = sorted(name for name in os.listdir(path) if name[0] != ".")
        if "nap.json" not in names:
            raise Unreadable("this is a folder, and no exported nap. Name the files in it.")
    return [os.path.join(path, name) for name in names]
