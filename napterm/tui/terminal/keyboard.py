"""Tells a person's keys from the rubbish that terminals and bad links produce.

Rubbish holds every key sooner or later, so no choice of keys is safe from it. What gives it away is
company: a person's key arrives alone, with silence on both sides. So input is judged in bursts.
"""

import re
from dataclasses import dataclass

from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
from textual._xterm_parser import XTermParser
from textual.events import Key, Paste
from textual.message import Message

LONGEST_BURST = 4096
_QUIET_S = 0.02  # this much silence ends a burst
_QUIET_IN_SEQUENCE_S = 0.08
_TOO_SOON_S = 0.08  # nobody reads a question and answers it faster
_BRISK_S = 0.25  # a held key repeats faster
_DRUMMING_S = 0.12  # a finger is slower than this, and a held key is not
_DISTRUST_S = 1.0
_MOST_KEYS_AT_ONCE = 4  # a slow link may deliver a few together
_HARMLESS = {"up", "down", "left", "right", "pageup", "pagedown", "plus", "minus"}

_TOKEN = re.compile(
    r"""
      \x1b\[200~ (?P<paste>.*?) \x1b\[201~
    | (?P<report> \x1b\[M... | \x1b[]P_^][^\x07\x1b]*(?:\x07|\x1b\\) )
    | (?P<sequence> \x1b\[(?!20[01]~)\[?[0-?]*[ -/]*[@-~] | \x1bO[@-~] | \x1b(?=\x1b|\Z) )
    | (?P<text> [^\x00\x1b-\x1f\x80-\x9f\ufffd]+ )
    | (?P<noise> . )
    """,
    re.VERBOSE | re.DOTALL,
)
_UNFINISHED = re.compile(rb"\x1b(\[[0-?]*|O)?\Z|\x1b\[200~(?!.*\x1b\[201~)", re.DOTALL)


@dataclass
class Typed(Message):
    """One burst of input. It is `alone` if it is a single key that stands apart in time."""

    events: list[Key | Paste]
    alone: bool

    def believable(self, *, napping: bool, in_text_field: bool) -> list[Key | Paste]:
        """The part to act on."""
        names = [event.key if isinstance(event, Key) else "" for event in self.events]
        if in_text_field:
            ends = [index for index, name in enumerate(names) if name in ("enter", "escape")]
            return self.events[: ends[0] + 1] if ends else self.events
        if self.alone:
            return _unpadded(self.events)
        if _HARMLESS.issuperset(names):
            return self.events
        return self.events if not napping and len(names) <= _MOST_KEYS_AT_ONCE else []


def quiet_needed_s(burst: bytes) -> float:
    """How long to wait for more before taking `burst` as complete."""
    return _QUIET_IN_SEQUENCE_S if _UNFINISHED.search(burst) else _QUIET_S


class Keyboard:
    """Turns bursts of bytes into keys. Nothing carries over but time, so nothing can jam it."""

    def __init__(self) -> None:
        self._last = b""
        self._last_s = self._noise_s = float("-inf")
        self._was_brisk = False
        self._drummed = 0

    def read(self, burst: bytes, began_s: float, ended_s: float) -> Typed | None:
        events, reports, noisy = _parse(burst)
        single = len(_unpadded(events)) == 1
        since_s = began_s - self._last_s
        brisk = since_s < _BRISK_S
        hurried = since_s < _TOO_SOON_S or (
            brisk and (self._was_brisk or self._last in (burst, b"\x1b"))
        )
        if events:
            # Someone half asleep hits one key again and again, and its third stroke counts.
            drumming = burst == self._last and _DRUMMING_S <= since_s < _BRISK_S
            self._drummed = self._drummed + 1 if drumming else 0
            hurried = hurried and self._drummed < 2
            self._last, self._last_s = burst, ended_s
            self._was_brisk = brisk or not single
        if noisy:
            self._noise_s = ended_s
        if not events or began_s - self._noise_s < _DISTRUST_S:
            return None
        return Typed(events, alone=single and not reports and not hurried)


def _unpadded(events: list[Key | Paste]) -> list[Key | Paste]:
    """A phone's keyboard takes a letter for a word, and sends a space along with it."""
    rest = [event for event in events if not (isinstance(event, Key) and event.key == "space")]
    one_letter = len(rest) == 1 and isinstance(rest[0], Key) and rest[0].is_printable
    return rest if one_letter and len(events) == 2 else events


def _parse(burst: bytes) -> tuple[list[Key | Paste], bool, bool]:
    """The keys, whether there were reports (of a mouse, say), and whether there was noise."""
    if len(burst) >= LONGEST_BURST:
        return [], False, True
    events: list[Key | Paste] = []
    reports = False
    for token in _TOKEN.finditer(burst.decode(errors="replace").replace("\r\n", "\r")):
        if token.lastgroup == "noise":
            return [], False, True
        if token.lastgroup == "paste":
            events.append(Paste("".join(filter(str.isprintable, token["paste"]))))
        elif token.lastgroup == "text":
            events += (key for key in XTermParser().feed(token[0]) if isinstance(key, Key))
        elif token[0] == "\x1b":
            events.append(Key("escape", None))
        elif isinstance(keys := ANSI_SEQUENCES_KEYS.get(token[0]), tuple):
            events += (Key(key.value, None) for key in keys)
        else:
            reports = True
    return events, reports, False
