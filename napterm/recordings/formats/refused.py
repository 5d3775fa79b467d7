"""Files that napterm can tell but does not read, and what to give it instead."""

import re
from collections.abc import Callable
from typing import NoReturn

from napterm.recordings.format import Format, Opened
from napterm.recordings.recording import Unreadable
from napterm.recordings.text import opening_text

_SIGNATURES = {
    rb"PK.*(\[Content_Types\]|mimetype|xl/|_rels/|docProps/)|\xd0\xcf\x11\xe0": (
        "a spreadsheet. Save it as CSV."
    ),
    rb"PK[\x03\x05]": "a zip archive. Unpack it, or give Apple Health's to `napterm import`.",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|.{257}ustar": "an archive. Unpack it first.",
    rb"\x1f\x8b": "packed twice. Unpack it first.",
    rb"SQLite format 3": "a database. `napterm export` writes a nap as files to replay.",
}


def refusal(what: str, matches: Callable[[bytes], object]) -> Format:
    def refuse(_: Opened) -> NoReturn:
        raise Unreadable(f"this is {what}")

    return Format("refused", matches, refuse)


def _starts(signature: bytes) -> Callable[[bytes], object]:
    return lambda head: re.match(signature, head[:512], re.DOTALL)


BY_SIGNATURE = [refusal(what, _starts(signature)) for signature, what in _SIGNATURES.items()]
OTHER_BINARY = refusal(
    "not a table of text, EDF, BDF or a ThinkGear capture.", lambda head: opening_text(head) is None
)
OTHER_XML = refusal(
    "XML. Save it as CSV, or give Apple Health's to `napterm import`.",
    lambda head: re.match(r"\s*<[?!a-zA-Z]", opening_text(head) or ""),
)
