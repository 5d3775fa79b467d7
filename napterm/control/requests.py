"""What a client may ask of the engine.

On the socket, a request is one line of JSON: its fields, `"op"` and `"protocol"`. The answer is
one line, `{"ok": RESULT}` or `{"error": MESSAGE}`. Unless its docstring says otherwise, a request's
result is a `Done`.
"""

from typing import Literal

from msgspec import Struct

from napterm.model.naps import Choices, Rating
from napterm.model.status import Status


class Done(Struct, frozen=True):
    """A sentence for the user, and the status after the request."""

    message: str
    status: Status


class _Request(Struct, frozen=True, tag_field="op", tag=str.lower):
    pass


class GetStatus(_Request, frozen=True, tag="status"):
    """The result is a `Status`."""


class Watch(_Request, frozen=True):
    """The answer is an `Update`, again and again, until the client hangs up."""

    live: bool = True


class Start(_Request, frozen=True):
    """With no `devices`, the remembered ones are used."""

    choices: Choices = Choices()
    devices: tuple[str, ...] = ()
    profile: str | None = None


class Stop(_Request, frozen=True):
    """Dismiss the alarm, or cancel a nap whose alarm has not rung."""


class Up(_Request, frozen=True):
    """The user is up. The nap ends with its sleep counted, and nothing rings or asks again."""


class Snooze(_Request, frozen=True):
    minutes: float | None = None


class Awake(_Request, frozen=True):
    """The user is still awake, or is up after a dismissal."""


class Tap(_Request, frozen=True):
    """The user tapped. That answers a check-in, or "Are you up?" while it is being asked."""


class Rate(_Request, frozen=True):
    """Rate the nap that has just ended, or else the latest. No rating skips the prompt."""

    rating: Rating | None = None


class Scan(_Request, frozen=True):
    """The result is a `ScanResult`."""

    seconds: float = 6.0


class Connect(_Request, frozen=True):
    """Connect KIND:ADDRESS and remember it."""

    device: str
    name: str = ""


class Forget(_Request, frozen=True):
    """Disconnect KIND:ADDRESS and forget it."""

    device: str


class Calibrate(_Request, frozen=True):
    """The wearer of an accelerometer is now holding this pose. "back" comes first."""

    device: str
    pose: Literal["back", "upright"]


class Shutdown(_Request, frozen=True):
    """End the engine. That cancels a running nap, unless the next engine is to take it over."""

    hand_over: bool = False


Request = (
    GetStatus
    | Watch
    | Start
    | Stop
    | Up
    | Snooze
    | Awake
    | Tap
    | Rate
    | Scan
    | Connect
    | Forget
    | Calibrate
    | Shutdown
)
