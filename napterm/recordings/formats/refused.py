"""Files that napterm can tell but does not read, and what to give it instead."""

import re
from collections.abc import Callable
from typing import NoReturn

from napterm.recordings.format import Format, Opened
from napterm.recordings.plausible import SUMMARY_CURE, WAVE_CURE
from napterm.recordings.recording import Unreadable, quoted
from napterm.recordings.stream import CHUNK_BYTES
from napterm.recordings.text import encoding_of, opening_text

_AS_CSV = "Save the samples as CSV, with columns such as time_s and bpm."
_IMPORT = "Give it to `napterm import`."
_HEART_RATE = "Give the export's file of heart rates instead."
_SIGNATURES = {
    rb"PK.*(\[Content_Types\]|mimetype|xl/|_rels/|docProps/)|\xd0\xcf\x11\xe0": (
        "a spreadsheet. Save it as CSV."
    ),
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|.{257}ustar": "an archive. Unpack it first.",
    rb"\x1f\x8b": "packed twice. Unpack it first.",
    rb"SQLite format 3": "a database. `napterm export` writes a nap as files to replay.",
    rb"%PDF-|\x89PNG|\xff\xd8\xff[\xe0-\xef]": f"a document or a picture. {_AS_CSV}",
    rb"MATLAB \d|\x89HDF|\x93NUMPY|PAR1\x15|XDF:": (
        f"a data file of MATLAB, HDF5, NumPy, Parquet or XDF. {_AS_CSV}"
    ),
}
# Each by a pattern in the file's first bytes: for a zip archive, the names of the files in it.
_ZIPS = {
    r"apple_health_export|export_cda": f"Apple Health's export, in a zip archive. {_IMPORT}",
    **{
        pattern: f"a zip archive from {maker}. Unpack it, and give {file}."
        for pattern, maker, file in (
            (r"fitbit|takeout/", "Fitbit or Google", "a day's heart_rate file"),
            (r"com\.samsung", "Samsung Health", "the heart_rate file"),
            (r"raw_hr_|raw_tracker_|raw_bed_", "Withings", "raw_hr_hr.csv"),
            (r"\b(?:ibi|bvp|eda)\.csv", "an Empatica", "IBI.csv and ACC.csv, with --together"),
            (r"di_connect|\w\.fit", "Garmin or the like", "a FIT file"),
            (r"accelerometer\w*\.csv", "a phone's sensor app", "the file of acceleration"),
        )
    },
}
_XML = {
    r"healthdata|<clinicaldocument": f"Apple Health's export, in XML. {_IMPORT}",
    r"<!doctype html|<html": "a web page. The download may have failed: export the file again.",
    r"office:spreadsheet|<workbook": "a spreadsheet, in XML. Save it as CSV.",
    r"<kml": "a route in KML, with no heart rate. Export the activity as FIT or TCX.",
    r"<annotatedecg|<restingecg": f"an ECG, in XML. {WAVE_CURE}",
    r"<psgannotation|<scoredevent": "the scoring of a sleep study, in XML. Give its EDF file.",
    r"<sml|<polar-exercise": "a watch's log, in XML. Export the activity as FIT or TCX.",
}
_JSON = {
    r'"(?:dateofsleep|sleep_?(?:levels|score|stages?|start\w*)|deep_?sleep\w*|hypnogram\w*)"': (
        f"another app's verdict on sleep, in JSON. {_HEART_RATE}"
    ),
    r'"resting_?heart_?rate"|"value"\s*:\s*\{\s*"date"': (
        f"a daily summary, in JSON. {SUMMARY_CURE}"
    ),
    r'"(?:ecg|ppg|waveform)\w*"': f"a waveform, in JSON. {WAVE_CURE}",
    r'"(?:heart_?rate\w*|bpm|hr|rr\w*|ibi)"': (
        f"heart data in JSON, in a layout that napterm does not know. {_AS_CSV}"
    ),
    r'"steps"|"calories"': (f"steps, calories or the like, in JSON. {_HEART_RATE}"),
    r'"(?:accel\w*|x)"': f"motion in JSON, in a layout that napterm does not know. {_AS_CSV}",
}


def refusal(what: str, matches: Callable[[bytes], object]) -> Format:
    def refuse(_: Opened) -> NoReturn:
        raise Unreadable(f"this is {what}")

    return Format("refused", matches, refuse)


def _starts(signature: bytes) -> Callable[[bytes], object]:
    return lambda head: re.match(signature, head[:512], re.DOTALL)


def _seems(kinds: dict[str, str], text: str, otherwise: str) -> Unreadable:
    text = text[:CHUNK_BYTES].casefold()
    found = (what for pattern, what in kinds.items() if re.search(pattern, text))
    what = next(found, None)
    return Unreadable(f"this seems to be {what}" if what else f"this is {otherwise}")


def other_json(text: str) -> Unreadable:
    keys = list(dict.fromkeys(re.findall(r'"([^"\n]{1,40})"\s*:', text[:4096])))[:4]
    having = f" with {', '.join(map(quoted, keys))}" if keys else ""
    return _seems(_JSON, text, f"JSON{having}, and no export that napterm knows. {_AS_CSV}")


def _other_xml(file: Opened) -> NoReturn:
    text = file.stream.head.decode(encoding_of(file.stream.head), errors="replace")[:8192]
    root = re.search(r"<([a-zA-Z][\w:.-]{,60})", text)
    having = f" that begins with <{root[1]}>" if root else ""
    raise _seems(_XML, text, f"XML{having}, and no export that napterm knows. {_AS_CSV}")


def _zip(file: Opened) -> NoReturn:
    head = file.stream.head
    names = [
        head[at + 30 : at + 30 + int.from_bytes(head[at + 26 : at + 28], "little")][:200].decode(
            errors="replace"
        )
        for at in (match.start() for match in re.finditer(rb"PK\x03\x04", head))
    ]
    having = f" that holds {quoted(names[0])}" if names and names[0] else ""
    cure = "Unpack it, or give Apple Health's to `napterm import`."
    raise _seems(_ZIPS, "\n".join(names), f"a zip archive{having}. {cure}")


BY_SIGNATURE = [
    *(refusal(what, _starts(signature)) for signature, what in _SIGNATURES.items()),
    Format("refused", _starts(rb"PK[\x03\x05]"), _zip),
]
OTHER_BINARY = refusal(
    f"not a table of text, EDF, BDF, FIT or a ThinkGear capture. {_AS_CSV}",
    lambda head: opening_text(head) is None,
)
OTHER_XML = Format(
    "refused", lambda head: re.match(r"\s*<[?!a-zA-Z]", opening_text(head) or ""), _other_xml
)
