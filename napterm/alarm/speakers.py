"""Plays on the outputs that were chosen, and judges whether that can be heard."""

import asyncio
from collections.abc import Sequence

from napterm.alarm import choice, players
from napterm.alarm.choice import Groups
from napterm.alarm.outputs import Output, Survey
from napterm.alarm.players import Route
from napterm.alarm.tone import Clip

Played = dict[Output, Route]

_LOW = 0.2
SEE_DOCTOR = "Plug in a speaker and run `napterm doctor`."
# A narrow screen shows only a warning's first 26 letters.
_NO_SOUND = "The alarm has no sound"
_DUMMY = f"{_NO_SOUND}: it goes to a dummy output. Connect a speaker."
_RAISED = "The alarm will try to turn it up, but faint tones may be missed."


async def play(groups: Groups, clip: Clip, grace_s: float, proven: Sequence[Route]) -> Played:
    """The outputs that took the clip, best first. A `proven` route is tried before the others."""

    async def route_to(output: Output) -> Route | None:
        for route in sorted(output.routes, key=lambda route: route not in proven):
            if await players.play(route, clip, grace_s):
                return route
        return None

    for group in groups:
        routes = (
            await asyncio.gather(*map(route_to, group)) if group[1:] else [await route_to(*group)]
        )
        if played := {o: route for o, route in zip(group, routes, strict=True) if route}:
            return played
    return {}


def programs(groups: Groups) -> list[str]:
    routes = (route for group in groups for output in group for route in output.routes)
    return list(dict.fromkeys(route.player.program for route in routes))


def problem(survey: Survey, groups: Groups, played: Played, *, raising: bool) -> str | None:
    """Why nothing that was played can have been heard, and the cure."""
    if not played:
        if not programs(groups):
            return f"{_NO_SOUND}: no player is installed. Run: sudo apt install alsa-utils"
        return f"{_NO_SOUND}, so it may not wake you. {SEE_DOCTOR}"
    speaker = next(iter(played))
    if survey.server and speaker is choice.LAST_RESORT:
        return _DUMMY
    if speaker.silent:
        result = _RAISED if raising else "The alarm will not be heard there."
        return f"The speaker is muted: {speaker.title}. {result} Turn it up with `alsamixer`."
    return None


def doubts(survey: Survey, device: str | None, played: Played, *, raising: bool) -> list[str]:
    """What may keep the alarm from being heard, though it plays."""
    if not played:
        return []
    speaker, found = next(iter(played)), []
    wanted = choice.wanted(survey, device)
    if wanted and wanted not in played:
        found.append(
            f"The output {device} does not play, so {speaker.title} is used. "
            "Plug it in, or correct alarm.device with `napterm setup`."
        )
    elif speaker.hdmi and not wanted:
        found.append(
            "The sound goes to HDMI, where it may not be heard. "
            "Plug in a speaker, or choose this output with `napterm setup`."
        )
    if not speaker.silent and speaker.volume is not None and speaker.volume < _LOW:
        result = _RAISED if raising else "The alarm may not wake you."
        found.append(
            f"The volume of {speaker.title} is only {speaker.volume:.0%}. {result} "
            "Turn it up with `alsamixer`."
        )
    return found


def moved(usual: Output, played: Played) -> str:
    return (
        f"The sound has moved from {usual.title} to {next(iter(played)).title}. "
        "Check that the speaker is plugged in."
    )
