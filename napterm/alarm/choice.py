"""Which outputs to play on. Those of a group play at once; the next group is for when none can."""

import re
from dataclasses import replace

from napterm.alarm.outputs import Output, Survey
from napterm.alarm.players import ALSA, PIPEWIRE, PLAYERS, PULSE

Groups = list[list[Output]]

LAST_RESORT = Output("ALSA's default output", "")
_SERVERS_DEFAULT = ("default", "pulse", "pipewire", "auto", "@DEFAULT_SINK@")
_CARD_NAME = re.compile(r'(?:plughw|hw|sysdefault|default|front|dmix|hdmi):(?:CARD=)?"?([^,"]+)')


def wanted(survey: Survey, device: str | None) -> Output | None:
    """What alarm.device stands for. An unlisted name goes to aplay, which fails if it is wrong."""
    if not device or (survey.server and device in _SERVERS_DEFAULT):
        return None
    card = _CARD_NAME.match(device)
    for output in survey.outputs:
        if output.device == device or (not output.card and output.number == device):
            return output
    for output in survey.outputs:
        if card and output.card and card[1] in (output.card, output.number):
            return replace(output, device=device)
    if survey.server or (":" in device and not device.startswith("bluez")):
        return Output(device, device)
    return Output(device, device, players=(PIPEWIRE, PULSE, ALSA))


def preferred(survey: Survey, device: str | None) -> Groups:
    """The user's choice, the server's, all that may be a speaker, HDMI, and whatever is left."""
    served = {output.on_card for output in survey.outputs} - {None}
    free = [o for o in survey.outputs if not (o.card and o.number in served)]
    likely = [output for output in free if output.default or not output.hdmi]
    default = [output for output in likely if output.default and not output.hdmi]
    if not survey.server:  # there may be one all the same, which could not be asked
        means = tuple(p for p in PLAYERS if p is not ALSA or survey.own_default or not free)
        unknown = Output("the default output", "", players=means)
        (default if survey.own_default else likely).append(unknown)
    chosen = wanted(survey, device)
    spare = [output for output in survey.outputs if output not in free]
    return _each_once([[chosen] if chosen else [], default, likely, free, spare, [LAST_RESORT]])


def for_ringing(survey: Survey, device: str | None, *, everywhere: bool) -> Groups:
    """A group that is silent, or that nothing vouches for, has the next one play with it."""
    groups = preferred(survey, device)
    served = {output.on_card for output in survey.outputs} - {None}

    def certain(output: Output) -> bool:
        unlisted = PULSE in output.players and not survey.server
        return not (output.silent or (unlisted and (output.routes[1:] or not output.device)))

    def spare(output: Output) -> bool:
        return output is LAST_RESORT or bool(output.card and output.number in served)

    while groups[1:] and (
        not any(map(certain, groups[0])) or (everywhere and not all(map(spare, groups[1])))
    ):
        groups[:2] = [groups[0] + groups[1]]
    return groups


def _each_once(groups: Groups) -> Groups:
    seen: set[object] = set()
    kept: Groups = []
    for group in groups:
        fresh = [output for output in group if not seen.issuperset(output.routes)]
        seen.update(route for output in fresh for route in output.routes)
        kept += [fresh] if fresh else []
    return kept
