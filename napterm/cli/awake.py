"""Say that you are still awake. A countdown that has begun starts over; the limit stays.

It also answers a check-in, and "Are you up?".
"""

import argparse

from napterm.cli import output, remote

add_arguments = output.add_json_option


def run(args: argparse.Namespace) -> int:
    return remote.drive(args, {"op": "awake"})
