"""Volume controls: reading a sound card's, and setting those of a card or a sound server."""

import re
from dataclasses import dataclass
from typing import Literal

from napterm.alarm import players

PULSE_FULL = 65536
# Sound passes through all of the first kind, and then through any of the second.
_IN_SERIES = ("Master", "PCM", "Digital")
_SIDE_BY_SIDE = ("Speaker", "Headphone", "Headset")
_INPUT = re.compile(r"mic|line|capture|aux|cd|beep|sidetone|loopback", re.IGNORECASE)


@dataclass(frozen=True)
class Control:
    """`owner` is a sink or a card. `levels` are the program's own figures, one for each channel."""

    program: Literal["pactl", "wpctl", "amixer"]
    owner: str
    levels: tuple[str, ...]
    volume: float | None
    muted: bool | None
    name: str = ""


async def of_card(card: str) -> tuple[Control, ...]:
    """Those of playback. A microphone that is fed to the speaker is best left muted."""
    found = []
    text = await players.ask("amixer", "-M", "-c", card, "scontents") or ""
    for block in text.split("Simple mixer control ")[1:]:
        name = block.partition("\n")[0]
        channels = re.findall(r"(?m)^ +(?!Limits)[\w ]+: Playback (.*?)(?: Capture .*)?$", block)
        levels = re.findall(r"(-?\d+) \[(\d+)%\]", " ".join(channels))
        switches = re.findall(r"\[(on|off)\]", " ".join(channels))
        if (levels or switches) and not _INPUT.search(name):
            volume = max((int(percent) / 100 for _, percent in levels), default=None)
            muted = "on" not in switches if switches else None
            raw = tuple(level for level, _ in levels)
            found.append(Control("amixer", card, raw, volume, muted, name))
    usual = [control for control in found if _is(control, _IN_SERIES + _SIDE_BY_SIDE)]
    return tuple(usual or [control for control in found if control.levels][:1])


def overall(controls: tuple[Control, ...]) -> tuple[bool | None, float | None]:
    """Whether the sound that passes through them is muted, and its volume."""
    ends = [control for control in controls if _is(control, _SIDE_BY_SIDE)]
    path = [control for control in controls if control not in ends]
    path += sorted(ends, key=lambda end: (bool(end.muted), -(end.volume or 0)))[:1]
    switches = [control.muted for control in path if control.muted is not None]
    volumes = [control.volume for control in path if control.volume is not None]
    return any(switches) if switches else None, min(volumes, default=None)


async def turn_to(control: Control, volume: float | None) -> bool:
    """Unmute it, at `volume` if one is given."""
    levels = [] if volume is None or not control.levels else [f"{volume:.0%}"]
    return await _set(control, levels, muted=False)


async def put_back(control: Control) -> bool:
    return await _set(control, list(control.levels), muted=bool(control.muted))


async def _set(control: Control, levels: list[str], *, muted: bool) -> bool:
    owner, switch = control.owner, str(int(muted))
    if control.program == "amixer":
        words = [",".join(levels)] if levels else []
        words += [] if control.muted is None else ["mute" if muted else "unmute"]
        commands = [["-M", "-c", owner, "--", "sset", control.name, "playback", *words]]
    else:
        verb = "set-sink" if control.program == "pactl" else "set"
        commands = [[f"{verb}-volume", owner, *levels]] if levels else []
        commands.insert(0 if muted else 1, [f"{verb}-mute", owner, switch])
    return None not in [await players.ask(control.program, *words) for words in commands]


def _is(control: Control, names: tuple[str, ...]) -> bool:
    return control.name.rpartition(",")[0].strip("'") in names
