"""Bytes captured from a NeuroSky ThinkGear headset."""

from napterm.protocols.thinkgear import looks_like_thinkgear, read_capture
from napterm.recordings.format import Format, Opened
from napterm.recordings.recording import Recording, Unreadable
from napterm.wording import counted


def _read(file: Opened) -> Recording:
    capture = read_capture(file.stream.chunks(), file.source)
    if not capture.blocks:
        raise Unreadable("its ThinkGear packets hold no samples. Was the headset connected?")
    if capture.skipped_bytes:
        file.warnings.append(
            f"skipped {counted(capture.skipped_bytes, 'byte')} outside whole packets."
        )
    return Recording.of(capture.blocks)


FORMAT = Format("ThinkGear capture", looks_like_thinkgear, _read)
