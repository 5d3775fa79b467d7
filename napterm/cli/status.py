"""Show the nap and the sensors."""

import argparse

from napterm.cli import output, remote
from napterm.control import blocking_client
from napterm.wording import chance, minutes, tally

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


def _nap_lines(status: "dict[str, Any]") -> list[str]:
    """While it watches for sleep. An engine from before an upgrade lacks some of the keys."""
    nap, rings = status["nap"], remote.alarm_lines(status)
    if nap.get("plain_timer", not (status["devices"] or nap["tap_mode"])):
        return ["A nap is running with no sensor, as a plain timer.", *rings]
    lines = [_HEADLINES[status["phase"]]]
    if nap.get("guessing"):
        lines = ["No usable signal, so the count of sleep is a guess."]
    elif nap.get("paused") and nap["onset_s"] is not None:
        lines = ["Awake again. The count stands still until you sleep."]
    elif nap["onset_s"] is not None:
        lines = [f"Asleep since about {remote.clock_in(nap['onset_s'] - nap['elapsed_s'])}."]
    # A little sleep is counted on the mere chance of it. It is told once it moves the alarm.
    counts = nap["onset_s"] is not None or status["alarm_in_s"] < status["limit_in_s"]
    unsure = counts and nap["onset_s"] is None and not nap.get("guessing")
    if unsure:
        lines = ["Perhaps asleep, but napterm is not sure."]
    if (slept_s := nap.get("slept_s")) and unsure and _waits(status, slept_s):
        lines.append(f"So it allows your usual time to fall asleep, then {minutes(nap['nap_s'])}.")
    elif slept_s and (counts or nap.get("guessing")):
        about = "Perhaps" if nap["onset_s"] is None else "About"
        lines.append(f"{about} {minutes(slept_s)} of sleep so far, of {minutes(nap['nap_s'])}.")
    lines += [*rings, f"Chance that sleep has begun: {chance(nap['confidence'])}."]
    lines += [f"  {line}" for line in (*nap["evidence"], nap["problem"]) if line]
    if nap.get("asks"):
        answers = [check_in["answer"] for check_in in nap["check_ins"]]
        asking = " One is waiting for your answer." * ("open" in answers)
        if answers or not nap["problem"]:  # which says why there are none
            lines.append(f"Check-ins: {tally(answers)}{' yet' * (not answers)}.{asking}")
    if nap.get("hold"):
        lines.append("The nap counts from when you let the button go.")
    return lines


def _waits(status: "dict[str, Any]", slept_s: float) -> bool:
    """Whether the alarm is due later than the count alone would have it."""
    return bool(status["alarm_in_s"] > status["nap"]["nap_s"] - slept_s + 1)


def _lines(status: "dict[str, Any]") -> list[str]:
    if status["phase"] in ("waiting", "sleeping"):
        lines = _nap_lines(status)
    elif status["phase"] == "rating" and status["nap"].get("plain_timer"):
        lines = ["The nap is over. Say how you feel, from 1 to 5: `napterm rate 4`."]
    else:
        lines = [_HEADLINES[status["phase"]], *remote.alarm_lines(status)]
    if (up_in_s := status.get("up_check_in_s")) == 0:
        lines.append("Are you up? Answer with `napterm up`, or the alarm rings again.")
    elif up_in_s:
        lines.append(f"Asks whether you are up in {minutes(up_in_s)}.")
    for device in status["devices"]:
        battery = device["battery_percent"]
        state = "dozing until pressed" if device.get("dozing") else device["state"]
        parts = [state, *([] if battery is None else [f"battery {battery}%"])]
        label = f"{device['kind']}:{device['address']} {device['name']}".rstrip()
        lines.append(f"{label}: {', '.join(parts)}")
        if device["problem"]:
            lines.append(f"  {device['problem']}")
    return lines
