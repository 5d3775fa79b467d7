"""Watch a simulated sleeper take a nap. It needs no sensor, and nothing is kept."""

import argparse

from napterm.cli import options
from napterm.cli.throwaway import watch
from napterm.control.script import Script
from napterm.model.naps import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--speed",
        type=options.speed,
        default=15.0,
        metavar="N",
        help="times faster than life (default: 15, which takes about two minutes)",
    )


def run(args: argparse.Namespace) -> int:
    return watch(Script(args.speed, Plan(check_ins=True)))
