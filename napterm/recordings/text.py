"""Decodes a file in any usual encoding into batches of lines."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from napterm.recordings.recording import Unreadable

LONGEST_LINE = 64 << 10

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")
# Byte-order marks turn up in the middle of joined files; old editors end a file with Ctrl-Z.
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"


@dataclass(frozen=True)
class Batch:
    """Lines numbered from `first`. An `unfinished` batch is a last line with no line end."""

    first: int
    lines: list[str]
    unfinished: bool = False

    def below(self, line: int) -> "Batch":
        above = max(line + 1 - self.first, 0)
        return Batch(self.first + above, self.lines[above:], self.unfinished)


def encoding_of(head: bytes) -> str:
    """Numbers are ASCII in every code page, so a wrong guess among those costs only labels."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    start = head[:512].rstrip(b"\0")
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 3:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def opening_text(head: bytes) -> str | None:
    """The first few hundred characters, or None if the bytes are not text."""
    text = head[:2048].decode(encoding_of(head), errors="replace").rstrip("\0")
    return None if len(_CONTROL.findall(text)) >= len(text) / 25 else text.lstrip("\ufeff")


@lru_cache(maxsize=1)
def opening_lines(head: bytes) -> list[str]:
    """For formats to recognise themselves by. The last may be cut short."""
    return [line for batch in read_batches(head, [head]) for line in batch.lines]


def read_batches(head: bytes, chunks: Iterable[bytes]) -> Iterator[Batch]:
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(encoding_of(head))(errors="replace"), translate=True
    )
    first, rest = 1, ""
    for chunk in chunks:
        text = rest + decoder.decode(chunk)
        for mark in _INVISIBLE:
            text = text.replace(mark, "")
        lines = text.split("\n")
        if max(map(len, lines)) > LONGEST_LINE:
            number = next(n for n, line in enumerate(lines, first) if len(line) > LONGEST_LINE)
            raise Unreadable("this line is longer than 64 kB, the limit for a line.", number)
        rest = lines.pop()
        if lines:
            yield Batch(first, lines)
        first += len(lines)
    # A power cut leaves zeros where the last writes should have gone.
    if last := (rest + decoder.decode(b"", final=True)).rstrip("\0"):
        yield Batch(first, [last.rstrip("\n")], unfinished=not last.endswith("\n"))
