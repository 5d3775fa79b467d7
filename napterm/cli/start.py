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
from napterm.control.deadline import minutes_until
from napterm.control.engine_starter import reach_engine
from napterm.control.requests import Start
from napterm.device_kinds import KINDS, parse_device
from napterm.model.naps import LONGEST_NAP_MIN, SMART_WAKE_CUTS_SHORT, is_long, make_plan
from napterm.model.sleeper import Profile
from napterm.wording import encodable

_GLANCE_S = 0.7
_SUSPECT_S = 10 * 3600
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
    parser.usage = "%(prog)s [OPTIONS]"
    parser.epilog = "example: napterm start --nap 20 --by 14:30 --device hr:A0:9E:1A:12:34:56"
    options.add_nap_options(parser)
    parser.add_argument("--by", metavar="HH:MM", help="ring by this time of day at the latest")
    parser.add_argument(
        "--device",
        action="append",
        default=[],
        metavar="KIND:ADDRESS",
        help=f"a sensor for this nap, in place of the remembered ones; repeatable. "
        f"The kinds are {', '.join(KINDS)}",
    )
    parser.add_argument("--tap", action="store_true", help="tap mode: tap Space in the dashboard")
    parser.add_argument("--profile", metavar="NAME", help="who naps (default: the current profile)")
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    devices = tuple(map(absolute_device, args.device))
    choices = replace(options.choices_of(args), tap_mode=args.tap)
    # Wrong usage must not start an engine. Only the engine knows the profile's length of nap.
    make_plan(choices, Profile(nap_min=LONGEST_NAP_MIN))
    by_at = None if args.by is None else time.time() + minutes_until(args.by, time.time()) * 60
    link = reach_engine()
    if by_at is not None:
        by_min = max(by_at - time.time(), 0.1) / 60
        choices = replace(choices, limit_min=min(by_min, choices.limit_min or by_min))
    profile = args.profile and encodable(args.profile)
    done = blocking_client.call(link, msgspec.to_builtins(Start(choices, devices, profile)))
    if (nap := done["status"]["nap"]) and nap["smart_wake"] and is_long(nap["nap_s"]):
        output.warn(
            f"{SMART_WAKE_CUTS_SHORT} For a long nap, run `napterm stop` and start without "
            "--smart-wake: --wake-window then rings at a light moment near the end."
        )
    remote.show_done(args, done)
    by_hand = next((key for key in _BY_HAND if nap and nap.get(key)), None)
    if by_hand and not args.json:
        output.say(_BY_HAND[by_hand])
    output.warn(*_early_problems(done["status"]))
    kinds = {device["kind"] for device in done["status"]["devices"]}
    if by_hand == "asks" and not kinds & {"button", "sim"}:
        output.warn(_NO_BUTTON)
    elif not kinds and not by_hand:
        output.warn(
            "No sensor is connected, so only the limit will ring. `napterm scan` finds sensors."
        )
    if by_at is not None and done["status"]["limit_in_s"] > _SUSPECT_S:
        output.warn(
            f"{args.by} is hours away. For the afternoon, write a time like 14:30 or 2:30pm."
        )
    if by_at is not None and systemd.clock_is_unset():
        output.warn("This machine's clock has not been set from the network. Check the time above.")
    return 0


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
