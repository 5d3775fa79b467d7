"""Say that you are still awake. The sleep counted so far is dropped; the latest alarm stays.

It also answers a check-in, and "Are you up?". To end a nap early, use `napterm up`.
"""

import argparse

from napterm.cli import output, remote

add_arguments = output.add_json_option


def run(args: argparse.Namespace) -> int:
    return remote.drive(args, {"op": "awake"})
