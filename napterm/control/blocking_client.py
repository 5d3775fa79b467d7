"""A blocking call to the engine, on the standard library alone so that commands start quickly."""

import json
import os
import socket

from napterm import paths
from napterm.errors import NaptermError, UsageError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PROTOCOL = 2
# A request names the oldest protocol that understands all of it. So an engine from before an
# upgrade can still be watched and snoozed, and refuses a nap whose choices it would drop.
_SINCE = {"start": 2, "up": 2}
OTHER_VERSION = "The running engine is from another version of napterm."  # as every version says it
ANSWER_TIMEOUT_S = 30.0


class EngineGone(NaptermError):
    """No engine is listening, or it went away before it had answered."""

    def __init__(self) -> None:
        super().__init__(f"The engine is not answering. Try again, or see {paths.log_file()}.")


class OtherVersion(NaptermError):
    """The engine has refused a request that its version does not understand."""


def connect() -> socket.socket:
    path = paths.socket_file()
    link = socket.socket(socket.AF_UNIX)
    link.settimeout(ANSWER_TIMEOUT_S)
    try:
        if os.stat(path).st_uid != os.getuid():
            raise NaptermError(f"{path} belongs to another user. Run napterm as that user.")
        link.connect(str(path))
    except BaseException as error:
        link.close()
        if isinstance(error, OSError):
            raise EngineGone from error
        raise
    return link


def encode(request: "dict[str, Any]") -> bytes:
    return json.dumps({"protocol": _SINCE.get(request["op"], 1), **request}).encode() + b"\n"


def decode(line: bytes) -> "Any":
    """The result in one line of the engine's answer, or its refusal as an exception."""
    if not line.endswith(b"\n"):
        raise EngineGone
    answer = json.loads(line)
    if answer.get("error", "").startswith(OTHER_VERSION):
        raise OtherVersion(answer["error"])
    if "error" in answer:
        raise (UsageError if answer.get("usage") else NaptermError)(answer["error"])
    return answer["ok"]


def call(link: socket.socket, request: "dict[str, Any]") -> "Any":
    """Send one request, return its result and close the link."""
    try:
        with link, link.makefile("rb") as answers:
            link.sendall(encode(request))
            return decode(answers.readline())
    except OSError as error:
        raise EngineGone from error
