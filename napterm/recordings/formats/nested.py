"""The limits that XML and JSON share, and a reader of long lists in JSON."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from typing import Any

from napterm.recordings.format import Opened
from napterm.recordings.recording import Unreadable
from napterm.recordings.text import encoding_of

DEEPEST = 32
LONGEST_PART = 64 << 10
TOO_DEEP = f"it is nested more than {DEEPEST} deep, which is the limit. Export it again."

_TOO_LONG = "it has a JSON entry longer than 64 kB, which is the limit. Export it again."
_BETWEEN = re.compile(r"[\s,\ufeff]*+(?:\][\s\ufeff]*+\[\s*+)?")  # lists may have been joined
_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?')


def decoding(head: bytes, chunks: Iterable[bytes]) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding_of(head))(errors="replace")
    return (decoder.decode(chunk).replace("\ufeff", "") for chunk in chunks)


def opening(head: bytes) -> str:
    """Enough of a file to recognise it by."""
    return next(decoding(head, [head[:LONGEST_PART]]))


def json_objects(file: Opened, start: str = r"\[") -> Iterator[dict[str, Any]]:
    """The objects of the list that opens at the pattern `start`, as far as the file is sound."""
    texts, decode = (
        decoding(file.stream.head, file.stream.chunks()),
        json.JSONDecoder(parse_int=float).raw_decode,
    )
    first = re.split(start, next(texts, ""), maxsplit=1)[-1]
    text, at, count = "", 0, 0
    for more in chain([first], texts):
        text, at = text[at:] + more, 0
        while (at := _BETWEEN.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            try:
                item, end = decode(text, at)
            except (ValueError, RecursionError):
                break
            _check(text[at:end])
            at, count = end, count + 1
            yield item if isinstance(item, dict) else {}
        if len(text) - at > LONGEST_PART:
            break
    if text.startswith("]", at):
        return
    _check(text[at : at + LONGEST_PART])
    if len(text) - at > LONGEST_PART and _is_unfinished(text[at : at + LONGEST_PART]):
        raise Unreadable(_TOO_LONG)
    if not count:
        raise Unreadable("the JSON is cut off or damaged. Export it again.")
    file.warnings.append(
        f"the JSON is cut off or damaged after entry {count}. Read it as far as it goes."
    )


def _depths(text: str) -> Iterator[int]:
    brackets = re.findall(r"[\[\]{}]", _STRING.sub("", text))
    return accumulate(1 if bracket in "[{" else -1 for bracket in brackets)


def _is_unfinished(entry: str) -> bool:
    return all(_depths(entry))


def _check(entry: str) -> None:
    if len(entry) > LONGEST_PART:
        raise Unreadable(_TOO_LONG)
    if entry.count("{") + entry.count("[") >= DEEPEST and max(_depths(entry), default=0) >= DEEPEST:
        raise Unreadable(TOO_DEEP)
