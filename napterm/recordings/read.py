"""Reads a recording of any known format, which it recognises by content."""

from dataclasses import replace

from napterm.recordings.format import Opened
from napterm.recordings.formats.known import FORMATS
from napterm.recordings.plausible import judged
from napterm.recordings.recording import Recording, Unreadable, check_duration, together
from napterm.recordings.stream import blaming, opened
from napterm.wording import plain

__all__ = ["Recording", "read_recording", "together"]


def read_recording(path: str, channel: str | None = None) -> Recording:
    """Read a file, or standard input for "-". `channel` chooses among its EEG channels."""
    name = "standard input" if path == "-" else path
    warnings: list[str] = []
    with blaming(name), opened(path, warnings) as stream:
        if not stream.head:
            raise Unreadable("it is empty.")
        found = next(each for each in FORMATS if each.matches(stream.head))
        recording = found.read(Opened(stream, f"file:{plain(path)}", channel, warnings))
        check_duration(recording.duration_s, dated=recording.started_at is not None)
        recording = recording if found.exact else judged(recording, warnings)
    warnings = [plain(f"{name}: {warning}") for warning in dict.fromkeys(warnings)]
    return replace(recording, format=found.name, on_trunk=found.on_trunk, warnings=warnings)
