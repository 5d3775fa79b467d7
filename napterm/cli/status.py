"""Show the nap and the sensors."""

import argparse

from napterm.cli import output, remote
from napterm.control import blocking_client
from napterm.wording import chance, duration, tally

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

add_arguments = output.add_json_option


def run(args: argparse.Namespace) -> int:
    try:
        status = remote.fetch_status()
    except blocking_client.EngineGone:  # it was leaving, or is on its way back
        status = remote.fetch_status()
    if args.json:
        output.show_json([status])
    else:
        output.say(*_lines(status))
        output.warn(*status["warnings"])
    return 0


def _lines(status: "dict[str, Any]") -> list[str]:
    lines = [_HEADLINES[status["phase"]], *remote.alarm_lines(status)]
    nap = status["nap"] or {}  # an engine from before an upgrade gives no count
    if status["phase"] == "waiting" and not (
        status["devices"] or nap["tap_mode"] or nap.get("asks") or nap.get("guessing")
    ):
        lines[0] = "A nap is running with no sensor, as a plain timer."
    elif status["phase"] in ("waiting", "sleeping"):
        if nap.get("guessing"):
            lines[0] = "No usable signal, so the count of sleep is a guess."
        elif nap.get("paused"):
            lines[0] = "Awake again. The count stands still until you sleep."
        if slept_s := nap.get("slept_s"):
            lines.insert(1, f"Counted {duration(slept_s)} of {duration(nap['nap_s'])} of sleep.")
        state = nap["state"].replace("_", " ")
        lines.append(f"{nap['detector']}: {state}, {chance(nap['confidence'])} sure of sleep.")
        if nap["onset_s"] is not None:
            lines.append(f"Sleep began {duration(nap['elapsed_s'] - nap['onset_s'])} ago.")
        lines += [f"  {line}" for line in (*nap["evidence"], nap["problem"]) if line]
        if nap.get("asks"):
            answers = [check_in["answer"] for check_in in nap["check_ins"]]
            asking = " One is waiting for your answer." * ("open" in answers)
            lines.append(f"Check-ins: {tally(answers)}.{asking}")
        if nap.get("hold"):
            lines.append("The nap counts from when you let the button go.")
    if (up_in_s := status.get("up_check_in_s")) == 0:
        lines.append("Are you up? Answer with `napterm awake`, or the alarm rings again.")
    elif up_in_s:
        lines.append(f"Asks whether you are up in {duration(up_in_s)}.")
    for device in status["devices"]:
        battery = device["battery_percent"]
        state = "dozing until pressed" if device.get("dozing") else device["state"]
        parts = [state, *([] if battery is None else [f"battery {battery}%"])]
        label = f"{device['kind']}:{device['address']} {device['name']}".rstrip()
        lines.append(f"{label}: {', '.join(parts)}")
        if device["problem"]:
            lines.append(f"  {device['problem']}")
    return lines
