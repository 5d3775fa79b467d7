"""Dismiss the alarm, or cancel a nap whose alarm has not rung."""

import argparse

from napterm.cli import output, remote

add_arguments = output.add_json_option


def run(args: argparse.Namespace) -> int:
    return remote.end_nap(args, "stop")
