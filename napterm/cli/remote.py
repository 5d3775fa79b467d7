"""What the commands that drive the engine share. It imports little, for the sake of `status`."""

import argparse
import os
import socket
import time

from napterm import paths
from napterm.cli import output
from napterm.control import blocking_client
from napterm.errors import NaptermError
from napterm.wording import minutes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def running_engine() -> socket.socket | None:
    """A link to the engine. One is started only if a nap is waiting to be resumed."""
    try:
        return blocking_client.connect()
    except blocking_client.EngineGone:
        if not os.path.exists(paths.checkpoint_file()):
            return None
    from napterm.control.engine_starter import reach_engine

    return reach_engine()


def stop_engine(*, hand_over: bool) -> str:
    from napterm.control.engine_starter import shut_down

    link = running_engine()
    return shut_down(link, hand_over=hand_over) if link else "The engine is not running."


def fetch_status() -> "dict[str, Any]":
    link = running_engine()
    status: dict[str, Any] = (
        blocking_client.call(link, {"op": "status"}) if link else no_engine_status()
    )
    return status


def drive(args: argparse.Namespace, request: "dict[str, Any]") -> int:
    """Send a request that makes sense only while a nap is running."""
    if not (link := running_engine()):
        raise NaptermError("No nap is running. Start one with `napterm start`.")
    return show_done(args, blocking_client.call(link, request))


def end_nap(args: argparse.Namespace, op: str) -> int:
    """With no nap to end, all is as the user wants it, so that is no error."""
    done = {"message": "No nap is running.", "status": no_engine_status()}
    if link := running_engine():
        from napterm.control.engine_starter import call_this_version

        done = call_this_version(link, {"op": op})
    return show_done(args, done)


def show_done(args: argparse.Namespace, done: "dict[str, Any]") -> int:
    status = done["status"]
    if args.json:
        output.show_json([{**status, "message": done["message"]}])
    else:
        output.say(done["message"], *alarm_lines(status))
    output.warn(*status["warnings"])
    return 0


def alarm_lines(status: "dict[str, Any]") -> list[str]:
    lines, nap = [], status["nap"] or {}
    if status["phase"] == "waiting" and nap.get("plain_timer"):
        return [f"Rings at {_ahead(status['limit_in_s'])}."]
    counts_unannounced = (
        status["phase"] == "waiting" and status["alarm_in_s"] < status["limit_in_s"]
    )
    if not nap.get("paused") and (status["phase"] in ("sleeping", "snoozed") or counts_unannounced):
        unsure = " if nothing changes" * counts_unannounced
        lines.append(f"Rings at {_ahead(status['alarm_in_s'])}{unsure}.")
    if status["phase"] in ("waiting", "sleeping"):
        lines.append(f"Rings by {_ahead(status['limit_in_s'])} at the latest.")
    return lines


def no_engine_status() -> "dict[str, Any]":
    """`Status()` as JSON, without the cost of importing it."""
    return {
        "phase": "idle",
        "engine_pid": None,
        "alarm_in_s": None,
        "limit_in_s": None,
        "slept_s": None,
        "devices": [],
        "nap": None,
        "profile": None,
        "snooze_min": 5.0,
        "mode": "live",
        "speed": 1.0,
        "warnings": [],
        "up_check_in_s": None,
    }


def clock_in(seconds: float) -> str:
    """The time of day that far from now. A status is a moment old, so 14:30 could read 14:29."""
    return time.strftime("%H:%M", time.localtime(time.time() + seconds + 1))


def _ahead(seconds: float) -> str:
    return f"{clock_in(seconds)} (in {minutes(seconds)})"
