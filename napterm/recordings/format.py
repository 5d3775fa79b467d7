"""What a format provides, and what its reader is given."""

from collections.abc import Callable
from dataclasses import dataclass

from napterm.recordings.recording import Recording
from napterm.recordings.stream import Stream


@dataclass(frozen=True)
class Opened:
    """A file at its start. `source` labels its samples, and `channel` is the user's choice."""

    stream: Stream
    source: str
    channel: str | None
    warnings: list[str]


@dataclass(frozen=True)
class Format:
    """`matches` gets the first 256 kB. `read` adds to the file's warnings, or raises Unreadable.

    An `exact` format holds what napterm itself stored, so its values are not questioned.
    An accelerometer that is not `on_trunk`, but on the head or wrist, can name no posture.
    """

    name: str
    matches: Callable[[bytes], object]
    read: Callable[[Opened], Recording]
    exact: bool = False
    on_trunk: bool = True
