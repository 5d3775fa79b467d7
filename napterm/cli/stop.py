"""Dismiss the alarm, or cancel a nap whose alarm has not rung."""

import argparse

from napterm.cli import output, remote
from napterm.control import blocking_client

add_arguments = output.add_json_option


def run(args: argparse.Namespace) -> int:
    done = {"message": "No nap is running.", "status": remote.no_engine_status()}
    if link := remote.running_engine():
        done = blocking_client.call(link, {"op": "stop"})
    return remote.show_done(args, done)
