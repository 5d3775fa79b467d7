"""Reads XML in pieces and within limits. No entity is expanded, and nothing is fetched."""

import re
from collections.abc import Collection, Iterable, Iterator
from xml.parsers import expat

from napterm.recordings.format import Opened
from napterm.recordings.formats.nested import DEEPEST, LONGEST_PART, TOO_DEEP, decoding
from napterm.recordings.recording import Unreadable

_TOO_LONG = "it has a tag longer than 64 kB, which is the limit."
_ENTITIES = "it declares XML entities, which no export does. Export it again."
_REFERENCE = re.compile(r"&(?!#\w+;)|[\0\x1a]")


def pieces(texts: Iterable[str]) -> Iterator[str]:
    """The same XML, cut between tags. The last piece is the last tag and what follows it."""
    rest = ""
    for more in texts:
        text, bracket, rest = (rest + more).rpartition("<")
        rest = bracket + rest
        if len(rest) > LONGEST_PART:
            raise Unreadable(_TOO_LONG)
        if "<!ENTITY" in text:
            raise Unreadable(_ENTITIES)
        yield text
    yield rest


def elements(file: Opened, names: Collection[str]) -> Iterator[dict[str, str]]:
    """For each element with one of these names, the texts inside it by the path to them.

    Names are in lower case and without prefixes. A broken file is read as far as it goes.
    """
    collector = _Collector(names)
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = collector.start, collector.end
    parser.CharacterDataHandler = collector.add
    parser.StartDoctypeDeclHandler = _refuse_definitions
    fed = 0
    try:
        for piece in pieces(decoding(file.stream.head, file.stream.chunks())):
            data = _REFERENCE.sub("", piece if fed else piece.lstrip()).encode()
            parser.Parse(data)
            fed += len(data)
            if fed - max(parser.CurrentByteIndex, 0) > LONGEST_PART:  # such as an endless comment
                raise Unreadable(_TOO_LONG)
            yield from collector.take()
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        yield from collector.take()
        cause = f"the XML is cut off or damaged ({expat.ErrorString(error.code)})"
        if not collector.count:
            raise Unreadable(f"{cause}. Export it again.", error.lineno) from None
        file.warnings.append(f"{cause} at line {error.lineno}. Read it as far as it goes.")


def _refuse_definitions(_name: str, _system: object, _public: object, defines: bool) -> None:
    if defines:
        raise Unreadable(_ENTITIES)


class _Collector:
    def __init__(self, names: Collection[str]) -> None:
        self.count = 0
        self._names = names
        self._path: list[str] = []
        self._inside = 0  # the depth of the wanted element that is open
        self._text = ""
        self._open: dict[str, str] = {}
        self._closed: list[dict[str, str]] = []

    def start(self, name: str, _attributes: object) -> None:
        self._path.append(name.rpartition(":")[2].lower()[:40])
        self._text = ""
        if len(self._path) > DEEPEST:
            raise Unreadable(TOO_DEEP)
        if not self._inside and self._path[-1] in self._names:
            self._inside, self._open = len(self._path), {}

    def add(self, text: str) -> None:
        self._text = (self._text + text).lstrip()[:100]

    def end(self, _name: str) -> None:
        if len(self._path) == self._inside:
            self._inside = 0
            self._closed.append(self._open)
            self.count += 1
        elif self._inside and self._text and len(self._open) < 100:
            self._open["/".join(self._path[self._inside :])] = self._text.rstrip()
        self._text = ""
        self._path.pop()

    def take(self) -> list[dict[str, str]]:
        closed, self._closed = self._closed, []
        return closed
