"""Flags that several commands share."""

import argparse
from collections.abc import Callable
from contextlib import suppress

from napterm.model.durations import read_minutes
from napterm.model.naps import LONGEST_NAP_MIN, Choices
from napterm.model.sleeper import DETECTORS, WAKE_RULES

_FASTEST = 1000


def add_nap_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--nap",
        type=minutes,
        metavar="MIN",
        help="sleep, as 20 or 1h30 (default: the profile's, 20)",
    )
    add(
        "--limit",
        type=minutes,
        metavar="MIN",
        help="ring this long after the start at the latest (default: the profile's, or the nap "
        "and 30 minutes; live with no sensor, the nap and your usual time to fall asleep)",
    )
    add(
        "--detector",
        choices=DETECTORS,
        metavar="NAME",
        help=f"how sleep is found: {', '.join(DETECTORS)} (default: the profile's, fusion)",
    )
    add(
        "--smart-wake",
        action=argparse.BooleanOptionalAction,
        help="ring early when deep sleep is near, which without EEG or beat intervals means after "
        "20 minutes of sleep (default: the profile's, or on for naps of up to 45 minutes)",
    )
    add("--wake-rule", choices=WAKE_RULES, help="how smart wake decides (default: depth)")
    add(
        "--wake-window",
        type=minutes_or_zero,
        metavar="MIN",
        help="ring up to this much early, at a moment of light sleep; 0 is off "
        "(default: the profile's, or 20 for naps over 45 minutes, else 0)",
    )
    add(
        "--check-ins",
        action=argparse.BooleanOptionalAction,
        help="ask with a faint tone, which a press answers (default: in a live nap, the "
        "profile's, or on with a button and no EEG; in a replay, off)",
    )
    add(
        "--hold",
        action=argparse.BooleanOptionalAction,
        help="hold the button down while awake: the nap counts from when you let go",
    )


def choices_of(args: argparse.Namespace) -> Choices:
    return Choices(
        args.nap,
        args.limit,
        args.detector,
        args.smart_wake,
        args.wake_rule,
        wake_window_min=args.wake_window,
        check_ins=args.check_ins,
        hold=args.hold,
    )


def minutes(text: str) -> float:
    return _positive(
        text, read_minutes, LONGEST_NAP_MIN, "a time such as 20, 20m or 1h30, in minutes"
    )


def minutes_or_zero(text: str) -> float:
    with suppress(ValueError):
        if read_minutes(text) == 0:
            return 0.0
    return _positive(text, read_minutes, LONGEST_NAP_MIN, "0 for none, or a number of minutes")


def speed(text: str) -> float:
    return _positive(text, float, _FASTEST, "a number")


def _positive(text: str, read: Callable[[str], float], most: float, what: str) -> float:
    with suppress(ValueError):
        if 0 < read(text) <= most:
            return read(text)
    raise argparse.ArgumentTypeError(f"give {what} above 0 and up to {most}, not {text!r}")
