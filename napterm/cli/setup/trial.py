"""A 20-second nap on the engine that runs the real ones, in a profile that is then deleted."""

import select
import sys
import time
from contextlib import suppress
from typing import Any

import msgspec

from napterm.cli import console, output, remote
from napterm.cli.setup import devices, talk
from napterm.control import blocking_client
from napterm.control.engine_starter import call_this_version, reach_engine
from napterm.control.requests import Start
from napterm.errors import NaptermError
from napterm.model.naps import Choices
from napterm.model.sleeper import Profile

SECONDS = 20
PROFILE = "setup trial "  # no user's, since a name that is typed loses its last space
_LONGEST_RING_S = 90.0
_LOOK_S = 0.25


def nap() -> bool:
    """Whether the user heard the alarm."""
    try:
        clear()
        with console.opened_store() as store:
            store.profile()  # the user's own must exist first, to stay the current one
            store.add_profile(Profile(PROFILE))
        start = Start(Choices(limit_min=SECONDS / 60, check_ins=False), profile=PROFILE)
        status = call_this_version(reach_engine(), msgspec.to_builtins(start))["status"]
        output.warn(*status["warnings"])
        rang = _count_down()
        if rang:
            _let_it_ring()
    finally:
        clear()
    if not rang:
        raise NaptermError("The trial nap was ended before it rang.")
    return talk.yes("Did you hear the alarm?", default=False)


@talk.on_interruption(lambda *_: None)
def clear() -> None:
    """End the trial nap and no other, and delete all that it stored."""
    for _ in range(2):  # the second skips the rating
        if _trial_status():
            blocking_client.call(blocking_client.connect(), {"op": "stop"})
    with console.opened_store() as store, suppress(NaptermError):  # else the next setup does it
        if store.has_profile(PROFILE):
            store.delete_profile(PROFILE)


def _trial_status() -> dict[str, Any] | None:
    status = remote.fetch_status()
    return status if status["profile"] == PROFILE else None


def _count_down() -> bool:
    """False if the nap was ended from elsewhere before its alarm."""
    while (status := _trial_status()) and status["phase"] in ("waiting", "sleeping"):
        print(f"\rRings in {status['limit_in_s']:.0f} s. ", end="", flush=True)
        time.sleep(min(_LOOK_S, status["limit_in_s"]))
    print("\r" + " " * 16, end="\r")
    return bool(status and status["nap"] and status["nap"]["alarm_s"] is not None)


def _let_it_ring() -> None:
    button = ", or your button," * devices.has_button()
    talk.forget_typing()
    output.say(f"Ringing. It starts gently and grows. Press Enter{button} to stop it.")
    give_up_at = time.monotonic() + _LONGEST_RING_S
    while time.monotonic() < give_up_at and not select.select([sys.stdin], [], [], _LOOK_S)[0]:
        status = _trial_status()
        if not status or status["phase"] != "ringing":
            if button and status and status["phase"] == "snoozed":
                output.say("In a real nap, a press snoozes and a long press dismisses.")
            return
