"""Reads a recording of any supported format, which it recognises by content."""

from dataclasses import replace

from napterm.model.text import plain
from napterm.recordings.edf import read_edf
from napterm.recordings.edf_header import looks_like_edf
from napterm.recordings.recording import Recording, Unreadable, count_samples, end_s, together
from napterm.recordings.stream import Stream, blaming, opened
from napterm.recordings.table import read_table

__all__ = ["Recording", "read_recording", "together"]


def read_recording(path: str, channel: str | None = None) -> Recording:
    """Read a file, or standard input for "-". `channel` is the label of an EDF or BDF signal."""
    name = "standard input" if path == "-" else path
    warnings: list[str] = []
    with blaming(name), opened(path, warnings) as stream:
        recording = _read(stream, channel, f"file:{plain(path)}", warnings)
    return replace(recording, warnings=[plain(f"{name}: {warning}") for warning in warnings])


def _read(stream: Stream, channel: str | None, source: str, warnings: list[str]) -> Recording:
    if not stream.head:
        raise Unreadable("it is empty.")
    if looks_like_edf(stream.head):
        return read_edf(stream, channel, source, warnings)
    if b"\xaa\xaa" in stream.head:
        from napterm.protocols.thinkgear import looks_like_thinkgear, read_capture

        if looks_like_thinkgear(stream.head):
            blocks = list(read_capture(stream.chunks(), source).blocks)
            return Recording(blocks, end_s(blocks), count_samples(blocks))
    return read_table(stream, source, warnings)
