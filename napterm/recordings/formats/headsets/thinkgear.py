"""Bytes captured from a NeuroSky ThinkGear headset."""

from napterm.model.samples import Bands, Contact, Eeg
from napterm.protocols.thinkgear import looks_like_thinkgear, read_capture
from napterm.recordings.format import Format, Opened
from napterm.recordings.reading import Reading, Used
from napterm.recordings.recording import Recording, Unreadable
from napterm.wording import counted

_USED = {
    Eeg: Used("raw wave", "raw EEG", "NeuroSky's counts"),
    Bands: Used("EEG power", "EEG band power"),
    Contact: Used("poor signal", "skin contact"),
}


def _read(file: Opened) -> Recording:
    capture = read_capture(file.stream.chunks(), file.source)
    if not capture.blocks:
        raise Unreadable("its ThinkGear packets hold no samples. Was the headset connected?")
    if capture.skipped_bytes:
        file.warnings.append(
            f"skipped {counted(capture.skipped_bytes, 'byte')} outside whole packets."
        )
    kinds = set(map(type, capture.blocks))
    used = tuple(each for kind, each in _USED.items() if kind in kinds)
    left_out = ("attention", "meditation") * (Bands in kinds)
    return Recording.of(capture.blocks, None, Reading(used, left_out))


FORMAT = Format("ThinkGear capture", looks_like_thinkgear, _read)
