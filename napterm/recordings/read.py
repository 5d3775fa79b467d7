"""Reads a recording of any supported format, which it recognises by content."""

import re
from dataclasses import replace

from napterm.protocols.thinkgear import looks_like_thinkgear, read_capture
from napterm.recordings.formats.edf_header import looks_like_edf
from napterm.recordings.recording import (
    Recording,
    Unreadable,
    check_duration,
    count_samples,
    end_s,
    together,
)
from napterm.recordings.stream import Stream, blaming, opened
from napterm.recordings.table.lines import opening_text
from napterm.wording import counted, plain

__all__ = ["Recording", "read_recording", "together"]

_OTHER_FORMATS = (
    (rb"PK.*(\[Content_Types\]|mimetype|xl/|_rels/|docProps/)", "a spreadsheet. Save it as CSV."),
    (rb"\xd0\xcf\x11\xe0", "a spreadsheet. Save it as CSV."),
    (rb"PK[\x03\x05]", "a zip archive. Unpack it, or give Apple Health's to `napterm import`."),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|.{257}ustar", "an archive. Unpack it first."),
    (rb"\x1f\x8b", "packed twice. Unpack it first."),
    (rb".{8}\.FIT", "a FIT file. Export the activity as CSV."),
    (rb"SQLite format 3", "a database. `napterm export` writes a nap as files to replay."),
)


def read_recording(path: str, channel: str | None = None) -> Recording:
    """Read a file, or standard input for "-". `channel` is the label of an EDF or BDF signal."""
    name = "standard input" if path == "-" else path
    warnings: list[str] = []
    with blaming(name), opened(path, warnings) as stream:
        recording = _read(stream, channel, f"file:{plain(path)}", warnings)
        check_duration(recording.duration_s)
    return replace(recording, warnings=[plain(f"{name}: {warning}") for warning in warnings])


def _read(stream: Stream, channel: str | None, source: str, warnings: list[str]) -> Recording:
    """Each format's reader is imported only when it is needed, to keep start-up short."""
    if not stream.head:
        raise Unreadable("it is empty.")
    if looks_like_edf(stream.head):
        from napterm.recordings.formats.edf import read_edf

        return read_edf(stream, channel, source, warnings)
    for pattern, what in _OTHER_FORMATS:
        if re.match(pattern, stream.head[:512], re.DOTALL):
            raise Unreadable(f"this is {what}")
    if looks_like_thinkgear(stream.head):
        return _read_thinkgear(stream, source, warnings)
    if (text := opening_text(stream.head)) is None:
        raise Unreadable("this is not a table of text, EDF, BDF or a ThinkGear capture.")
    if re.match(r"\s*<[?!a-zA-Z]", text):
        raise Unreadable("this is XML. Save it as CSV, or give Apple Health's to `napterm import`.")
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        from napterm.recordings.formats.nap_file import read_nap

        nap = read_nap(stream)
        return Recording(started_at=nap.started_at, nap=nap)
    from napterm.recordings.formats.text_table import read_table

    return read_table(stream, source, warnings)


def _read_thinkgear(stream: Stream, source: str, warnings: list[str]) -> Recording:
    capture = read_capture(stream.chunks(), source)
    blocks = list(capture.blocks)
    if not blocks:
        raise Unreadable("its ThinkGear packets hold no samples. Was the headset connected?")
    if capture.skipped_bytes:
        warnings.append(f"skipped {counted(capture.skipped_bytes, 'byte')} outside whole packets.")
    return Recording(blocks, end_s(blocks), count_samples(blocks))
