"""Plays each output until the user hears one, keeps it as alarm.device, and sets its volume."""

import asyncio
import os
import shutil
import sys
from pathlib import Path

from napterm.alarm import controls, outputs, tone
from napterm.alarm.outputs import Output
from napterm.alarm.ringer import Alarm
from napterm.cli import output
from napterm.cli.setup import access, talk
from napterm.config import load_config
from napterm.config_edit import save_settings

_CARDS = Path("/dev/snd")
_PLAYERS = ("pw-play", "paplay", "aplay")
_FAINT, _FAIR, _NOTCH = 0.3, 0.6, 0.1


def state() -> tuple[bool, str]:
    if not (device := load_config().device):
        return False, "None is chosen yet."
    if not (chosen := next((o for o in _listed() if o.device == device), None)):
        return False, f"{device} is chosen, but is not among the outputs found."
    level = "" if chosen.volume is None else f", at {chosen.volume:.0%}"
    return not chosen.silent, f"{chosen.title}{', muted' if chosen.muted else level}."


def find() -> None:
    _mend_access()
    while not _one_is_heard():
        output.say(
            "No speaker was heard. Check its plug, its power and its own volume. "
            "A Pi 5 or Zero needs a USB speaker."
        )
        if not talk.yes("Try again?", default=False):
            return


def _listed() -> list[Output]:
    return asyncio.run(outputs.list_outputs())


def _mend_access() -> None:
    if sys.platform == "linux" and not any(map(shutil.which, _PLAYERS)):
        output.say("No sound player is installed. It comes in the package alsa-utils.")
        if shutil.which("apt-get"):
            talk.offer_command("sudo", "apt-get", "install", "-y", "alsa-utils")
    if any(not os.access(card, os.W_OK) for card in _CARDS.glob("pcm*p")):
        output.say("To use the sound cards, you must be in the group audio.")
        access.join("audio")


def _one_is_heard() -> bool:
    device = load_config().device
    found = sorted(_listed(), key=lambda candidate: candidate.device != device)
    unlisted = not found or (device and found[0].device != device)  # as from .asoundrc
    if unlisted and _heard_as_configured():
        return True
    for number, candidate in enumerate(found, 1):
        output.say("", f"{number} of {len(found)}: {candidate.title}")
        kept = False
        try:
            if _heard_on(candidate):
                save_settings("alarm", {"device": candidate.device})
                kept = True
        finally:
            if not kept and (candidate.muted or _is_faint(candidate)):
                _put_back(candidate)
        if kept:
            output.say("The alarm will ring there.")
            _set_volume(next((o for o in _listed() if o.device == candidate.device), candidate))
            return True
    return False


def _heard_as_configured() -> bool:
    """Not if the configured output is at fault, since the sound would then come from another."""
    alarm = Alarm(load_config())
    asyncio.run(alarm.check())
    if alarm.tone_problem:
        return False
    output.say("Playing the alarm...")
    asyncio.run(alarm.audition())
    if heard := talk.yes("Did you hear it?", default=False):
        output.say("Set the volume on the speaker, so that the last chime would wake you.")
    return heard


def _is_faint(candidate: Output) -> bool:
    return candidate.volume is not None and candidate.volume < _FAINT


def _heard_on(candidate: Output) -> bool:
    faint = _is_faint(candidate)
    if candidate.muted or faint:
        volume = _FAIR if faint or candidate.volume is None else candidate.volume
        fault = "muted" if candidate.muted else "very quiet"
        if talk.yes(f"It is {fault}. Turn it to {volume:.0%}?", default=True):
            asyncio.run(outputs.set_volume(candidate, volume))
    while _play(candidate, tone.RAMP_S / 2):
        answer = talk.ask("Did you hear it? r repeats. [y/N]").lower()
        if answer in ("", "n", "no", "y", "yes"):
            return answer.startswith("y")
        if answer != "r":
            output.say("Type y, n, or s to skip this step.")
    return False


def _play(on: Output, rung_s: float) -> bool:
    output.say("Playing...")
    if not (played := asyncio.run(outputs.play_on(on, tone.chime(rung_s, phrases=2)))):
        output.say("It does not play.")
    return played


def _set_volume(chosen: Output) -> None:
    """A volume that the user leaves without agreeing to it is put back."""
    output.say("", "Now the volume. The alarm grows to this, and it must wake you.")
    volume, agreed = chosen.volume, False
    try:
        while not agreed and _play(chosen, tone.RAMP_S):
            if volume is None:
                output.say("Its volume can be set only on the speaker.")
                agreed = not talk.yes("Play it again?", default=False)
                continue
            output.say("+ is louder, - is quieter, and a number sets it.")
            answer = talk.ask(f"Enter keeps {volume:.0%}:").removesuffix("%")
            agreed = answer.lower() in ("", "y", "yes")
            if not agreed:
                wanted = _turned(volume, answer)
                if asyncio.run(outputs.set_volume(chosen, wanted)):
                    volume = wanted
                else:
                    output.say("The volume could not be changed. Use the speaker's own.")
    finally:
        if not agreed and volume != chosen.volume:
            _put_back(chosen)
    if agreed and volume is not None and load_config().raise_volume:
        output.say("A low volume is turned up while the alarm rings, and then put back.")


def _turned(volume: float, answer: str) -> float:
    """Never down to silence."""
    if answer.isdecimal() and len(answer) <= 3:
        volume = int(answer) / 100
    else:
        volume += _NOTCH * (answer.count("+") - answer.count("-"))
    return min(max(volume, _NOTCH), 1.0)


def _put_back(was: Output) -> None:
    for control in was.controls:
        asyncio.run(controls.put_back(control))
