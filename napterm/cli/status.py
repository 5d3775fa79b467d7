"""Show the nap and the sensors."""

import argparse
import json

from napterm.cli import remote
from napterm.engine import wire
from napterm.model.text import duration, plain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_HEADLINES = {
    "idle": "No nap is running.",
    "waiting": "Waiting for sleep.",
    "sleeping": "Asleep.",
    "ringing": "The alarm is ringing. `napterm stop` dismisses it; `napterm snooze` snoozes it.",
    "snoozed": "Snoozed.",
    "rating": "The nap is over. Rate it with `napterm rate accurate`, `too-early` or `missed`.",
}

add_arguments = remote.add_json_option


def run(args: argparse.Namespace) -> int:
    status = _fetch()
    if args.json:
        print(json.dumps(status))
    else:
        print(*map(plain, _lines(status)), sep="\n")
        remote.show_warnings(status)
    return 0


def _fetch() -> "Any":
    for last_try in (False, True):  # the engine may be leaving, or on its way back
        try:
            link = remote.running_engine()
            return wire.call(link, {"op": "status"}) if link else remote.no_engine_status()
        except wire.EngineGone:
            if last_try:
                raise
    return None


def _lines(status: "dict[str, Any]") -> list[str]:
    lines = [_HEADLINES[status["phase"]], *remote.alarm_lines(status)]
    if (nap := status["nap"]) and status["phase"] in ("waiting", "sleeping"):
        state = nap["state"].replace("_", " ")
        lines.append(f"{nap['detector']}: {state}, {nap['confidence']:.0%} sure of sleep.")
        if nap["onset_s"] is not None:
            lines.append(f"Sleep began {duration(nap['elapsed_s'] - nap['onset_s'])} ago.")
        lines += [f"  {line}" for line in (*nap["evidence"], nap["problem"]) if line]
    for device in status["devices"]:
        battery = device["battery_percent"]
        parts = [device["state"], *([] if battery is None else [f"battery {battery}%"])]
        label = f"{device['kind']}:{device['address']} {device['name']}".rstrip()
        lines.append(f"{label}: {', '.join(parts)}")
        if device["problem"]:
            lines.append(f"  {device['problem']}")
    return lines
