"""Say that you are up. The nap ends with its sleep counted, and the alarm will not ring."""

import argparse

from napterm.cli import output, remote

add_arguments = output.add_json_option


def run(args: argparse.Namespace) -> int:
    return remote.end_nap(args, "up")
