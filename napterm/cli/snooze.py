"""Silence the alarm for a few minutes."""

import argparse

from napterm.cli import options, output, remote


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "minutes", nargs="?", type=options.minutes, metavar="MIN", help="how long (default: 5)"
    )
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    return remote.drive(args, {"op": "snooze", "minutes": args.minutes})
