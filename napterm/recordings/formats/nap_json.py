"""nap.json: the plan, the sleeper and the outcome of an exported nap."""

import re
from dataclasses import dataclass

from napterm.model.naps import NapRecord
from napterm.model.numbers import DAY_S
from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.refused import other_json
from napterm.recordings.reading import Clock, Reading, Used
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.text import encoding_of, opening_text

_LABEL = "napterm nap"
VERSION = 2
_LARGEST_BYTES = 4 << 20


@dataclass(frozen=True)
class _Label:
    format: str
    version: int


@dataclass(frozen=True)
class _NapFile(_Label):
    nap: NapRecord


def encode_nap(record: NapRecord) -> bytes:
    import msgspec

    return msgspec.json.format(msgspec.json.encode(_NapFile(_LABEL, VERSION, record))) + b"\n"


def _is_json(head: bytes) -> object:
    return re.match(
        r'\s*((\[\s*)?\{\s*["}]|\[\s*(\[|\]\s*$|[-\d.]+\s*,))', opening_text(head) or ""
    )


def _read(file: Opened) -> Recording:
    import msgspec

    data = file.stream.read(_LARGEST_BYTES)
    text = data.decode(encoding_of(data), errors="replace").strip("\ufeff\x1a")
    if _LABEL not in text:
        raise other_json(text)
    try:
        label = msgspec.json.decode(text, type=_Label)
        if label.format != _LABEL:
            raise other_json(text)
        if label.version > VERSION:
            raise Unreadable("a newer napterm exported this nap. Upgrade napterm to replay it.")
        record = msgspec.json.decode(text, type=_NapFile).nap
    except (msgspec.DecodeError, RecursionError) as error:
        raise Unreadable(f"this nap.json is damaged ({error}). Export the nap again.") from None
    if not (record.plan.is_possible and abs(record.started_at) < 1e10):
        raise Unreadable("this nap.json holds a plan that no nap can have. Export the nap again.")
    offsets = ((record.started_at, record.utc_offset_s),) * (abs(record.utc_offset_s) < DAY_S)
    reading = Reading((Used("nap", "the start, plan and sleeper"),), (), Clock.ZONED, offsets)
    return Recording(started_at=record.started_at, nap=record, reading=reading)


FORMAT = Format("nap.json", _is_json, _read)
