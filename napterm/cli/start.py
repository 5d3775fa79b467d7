"""Start a nap and return at once. The nap goes on after you log out."""

import argparse
import os
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

import msgspec

from napterm.cli import options, output, remote
from napterm.control import blocking_client, systemd
from napterm.control.deadline import FAR_OFF_S, minutes_until
from napterm.control.engine_starter import call_this_version, reach_engine
from napterm.control.requests import Start
from napterm.device_kinds import KINDS, parse_device
from napterm.errors import UsageError
from napterm.model.naps import LONGEST_NAP_MIN, SMART_WAKE_CUTS_SHORT, is_long, make_plan
from napterm.model.sleeper import Profile
from napterm.wording import encodable, minutes

_GLANCE_S = 0.7
_BY_HAND = {
    "hold": "Hold the button down. The nap counts from when you let go.",
    "asks": "Check-ins are on: when you hear a faint tone, press the button or Space.",
    "tap_mode": "Tap the button, or Space in the dashboard, now and then until you drift off.",
}
_NO_BUTTON = (
    "No button is connected. Keep the dashboard open and answer with Space, "
    "or find a button with `napterm scan`."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [MIN] [OPTIONS]"
    parser.epilog = "example: napterm start 20 --by 14:30 --device hr:A0:9E:1A:12:34:56"
    parser.add_argument("length", nargs="*", metavar="MIN", help="the same as --nap")
    options.add_nap_options(parser)
    parser.add_argument(
        "--by",
        metavar="TIME",
        help="ring by then at the latest, and with no sensor, exactly then. "
        "2:30 means am or pm, whichever comes first",
    )
    parser.add_argument(
        "--device",
        action="append",
        default=[],
        metavar="SENSOR",
        help="a sensor for this nap, in place of the remembered ones, as `napterm scan` lists it; "
        f"repeatable. Before the colon stands one of {', '.join(KINDS)}",
    )
    parser.add_argument(
        "--tap", action=argparse.BooleanOptionalAction, help="tap mode: tap Space in the dashboard"
    )
    parser.add_argument("--profile", metavar="NAME", help="who naps (default: the current profile)")
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    devices = tuple(map(absolute_device, args.device))
    choices = replace(options.choices_of(args), tap_mode=args.tap)
    if args.by and args.length[-1:] in (["am"], ["pm"]):  # the shell has split "2:30 pm"
        args.by += args.length.pop()
    if args.length:
        choices = replace(choices, nap_min=_length_min(" ".join(args.length), args.nap))
    # Wrong usage must not start an engine. Only the engine knows the profile's length of nap.
    make_plan(choices, Profile(nap_min=LONGEST_NAP_MIN))
    by_at = None if args.by is None else time.time() + minutes_until(args.by, time.time()) * 60
    link = reach_engine()
    if by_at is not None:
        by_min = max(by_at - time.time(), 0.1) / 60
        choices = replace(choices, limit_min=min(by_min, choices.limit_min or by_min))
    profile = args.profile and encodable(args.profile)
    done = call_this_version(link, msgspec.to_builtins(Start(choices, devices, profile)))
    if (nap := done["status"]["nap"]) and nap["smart_wake"] and is_long(nap["nap_s"]):
        output.warn(
            f"{SMART_WAKE_CUTS_SHORT} For a long nap, run `napterm stop` and start without "
            "--smart-wake: --wake-window then rings at a light moment near the end."
        )
    remote.show_done(args, done)
    by_hand = next((key for key in _BY_HAND if nap and nap.get(key)), None)
    if by_hand == "asks" and nap["problem"]:
        output.warn(nap["problem"])
    elif by_hand and not args.json:
        output.say(_BY_HAND[by_hand])
    output.warn(*_early_problems(done["status"]))
    kinds = {device["kind"] for device in done["status"]["devices"]}
    if by_hand == "asks" and not (nap["problem"] or kinds & {"button", "sim"}):
        output.warn(_NO_BUTTON)
    elif nap and nap.get("plain_timer", not (kinds or by_hand)):
        output.warn(
            "No sensor is connected, so this is a plain timer. `napterm scan` finds sensors."
        )
    if nap and nap["limit_s"] < nap["nap_s"] and not args.json:
        output.say("That leaves less time than the sleep you asked for.")
    if by_at is not None and done["status"]["limit_in_s"] > FAR_OFF_S:
        output.warn(
            f"{args.by} is {minutes(by_at - time.time())} away. If that is not what you meant, "
            "run `napterm stop` and start again."
        )
    if by_at is not None and systemd.clock_is_unset():
        output.warn("This machine's clock has not been set from the network. Check the time above.")
    return 0


def _length_min(text: str, flagged: float | None) -> float:
    if flagged is not None:
        raise UsageError(f"The nap's length is given twice: leave out {text!r} or --nap.")
    try:
        return options.minutes(text)
    except argparse.ArgumentTypeError as error:
        by = " For a time of day, use --by." * (":" in text or text.endswith(("am", "pm")))
        raise UsageError(f"For the nap's length, {error}.{by}") from None


def _early_problems(status: dict[str, Any]) -> list[str]:
    """A missing port or adapter shows within a moment, and the user should hear of it in time."""
    give_up_at = time.monotonic() + _GLANCE_S
    with suppress(blocking_client.EngineGone):
        while time.monotonic() < give_up_at and any(map(_undecided, status["devices"])):
            time.sleep(0.05)
            status = blocking_client.call(blocking_client.connect(), {"op": "status"})
    return [device["problem"] for device in status["devices"] if device["problem"]]


def _undecided(device: dict[str, Any]) -> bool:
    return device["state"] == "connecting" and device["kind"] != "sim" and not device["problem"]


def absolute_device(text: str) -> str:
    spec = parse_device(encodable(text))
    if spec.kind != "sim" and os.path.exists(spec.address):  # the engine runs in another folder
        spec = replace(spec, address=os.path.abspath(spec.address))
    return str(spec)
