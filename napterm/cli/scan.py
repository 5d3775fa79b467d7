"""Find sensors on Bluetooth and serial ports, and a button that you press. None is connected."""

import argparse
import asyncio
import shlex
import sys
from dataclasses import asdict

from napterm.cli import output
from napterm.control import blocking_client
from napterm.control.async_client import Client
from napterm.device_kinds import KINDS, PRESS_NOW, SERIAL_KINDS
from napterm.errors import UsageError
from napterm.model.devices import FoundDevice, ScanResult
from napterm.wording import plain

_LONGEST_S = 60
_NOTHING = (
    "No sensor was found. Put a strap on, switch a headset on or a watch to broadcast, and "
    "disconnect it from any phone. To find a button, press it a few times during the scan."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seconds", type=float, default=6.0, metavar="N", help="how long to listen (default: 6)"
    )
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    if not 0 < args.seconds <= _LONGEST_S:
        raise UsageError(f"--seconds must be more than 0 and at most {_LONGEST_S}.")
    if sys.stderr.isatty() or not args.json:
        output.hint(f"Scanning for {args.seconds:g} s. {PRESS_NOW}")
    result = asyncio.run(scan(args.seconds))
    output.complain(*result.problems)
    if args.json:
        devices = [{"device": _spec(found), **asdict(found)} for found in result.devices]
        output.show_json([{"devices": devices, "problems": result.problems}])
    else:
        output.say(*_describe(result))
        if ready := [spec for d in result.devices if (spec := _spec(d)) and not d.problem]:
            print(f"\nTo nap with one: napterm start --device {shlex.quote(plain(ready[0]))}")
    return 0


async def scan(seconds: float) -> ScanResult:
    """A running engine does the scanning, so that it does not collide with its own connecting."""
    try:
        blocking_client.connect().close()
    except blocking_client.EngineGone:
        from napterm.sources.scan import scan as scan_here

        return await scan_here(asyncio.Lock(), seconds)
    return await Client().scan(seconds)


def _spec(found: FoundDevice) -> str | None:
    return found.kind and f"{found.kind}:{found.address}"


def _describe(result: ScanResult) -> list[str]:
    if not result.devices:
        return [_NOTHING]
    lines = []
    for found in result.devices:
        signal = f" ({found.rssi_dbm} dBm)" if found.rssi_dbm is not None else ""
        name = "" if found.name == found.address else found.name
        lines.append(f"{_spec(found) or f'KIND:{found.address}'}  {name}{signal}")
        if not found.kind:
            choices = " or ".join(f"{kind} ({KINDS[kind].serial})" for kind in SERIAL_KINDS)
            lines.append(f"  For KIND write {choices}.")
        if found.problem:
            lines.append(f"  {found.problem}")
    kinds_by_sentence: dict[str, list[str]] = {}
    for kind in dict.fromkeys(found.kind for found in result.devices if found.kind):
        kinds_by_sentence.setdefault(KINDS[kind].accuracy, []).append(kind)
    if kinds_by_sentence:
        lines.append("")
    lines += [f"{', '.join(kinds)}: {text}" for text, kinds in kinds_by_sentence.items()]
    return [line.rstrip() for line in lines]
