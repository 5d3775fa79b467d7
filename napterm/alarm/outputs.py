"""The places that sound can go to: a sound server's sinks, and ALSA's cards."""

import asyncio
import json
import os
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass, replace

from napterm.alarm import controls, players
from napterm.alarm.controls import Control
from napterm.alarm.players import ALSA, PIPEWIRE, PULSE, Player, Route
from napterm.alarm.tone import Clip

ALSA_FILES = ("~/.asoundrc", "/etc/asound.conf")
_OWN_DEFAULT = re.compile(rb"(?m)^\s*(pcm\.!?default|defaults\.pcm\.!?card)\b")
_DUMMY = "auto_null"
_CARD = re.compile(r"(?m)^card (\d+): (\S+) \[(.*?)\], device (\d+): (.*)$")
_HDMI = re.compile(r"hdmi|displayport", re.IGNORECASE)
_GRACE_S = 4.0


@dataclass(frozen=True)
class Output:
    """`device` is its value for alarm.device. `volume` is 1 at full, on the mixer's own scale."""

    title: str
    device: str
    hdmi: bool = False
    muted: bool | None = None
    volume: float | None = None
    default: bool = False  # the sound server's
    card: str | None = None  # ALSA's name for it; None for a sink
    number: str | None = None
    on_card: str | None = None  # the number of the card behind a sink
    players: tuple[Player, ...] = (ALSA,)
    controls: tuple[Control, ...] = ()

    @property
    def silent(self) -> bool:
        return bool(self.muted) or (self.volume is not None and self.volume < 0.03)

    @property
    def routes(self) -> list[Route]:
        installed = [player for player in self.players if shutil.which(player.program)]
        return [Route(player, self.device or None) for player in installed]


@dataclass(frozen=True)
class Survey:
    """`server` is whether a sound server answered, be it with nothing but a dummy."""

    outputs: tuple[Output, ...] = ()
    server: bool = False
    own_default: bool = False  # the user has told ALSA where its sound goes


async def list_outputs() -> list[Output]:
    """Best first: sinks with the default in front, then cards with USB in front, and HDMI last."""
    return list((await survey()).outputs)


async def play_on(output: Output, clip: Clip) -> bool:
    """True if a player took the clip there. PipeWire sends a lost sink's sound elsewhere."""

    async def present() -> bool:
        return bool(output.card) or any(s.device == output.device for s in await _sinks() or ())

    for route in output.routes if await present() else ():
        if await players.play(route, clip, _GRACE_S):
            return await present()
    return False


async def set_volume(output: Output, volume: float) -> bool:
    """Unmute it at `volume`, from 0 to 1. False if it has no control, or one refused."""
    done = [await controls.turn_to(c, min(max(volume, 0), 1)) for c in output.controls]
    return bool(done) and all(done)


async def survey(earlier: Survey | None = None) -> Survey:
    """If aplay does not answer, the `earlier` cards stand: a lost one fails, and no harm done."""
    sinks, cards = await asyncio.gather(_sinks(), _cards())
    if cards is None:
        cards = [output for output in earlier.outputs if output.card] if earlier else []
    found = sorted(sinks or (), key=lambda sink: not sink.default) + cards
    found.sort(key=lambda output: output.hdmi)
    return Survey(tuple(found), sinks is not None, any(map(_sets_default, ALSA_FILES)))


def _sets_default(path: str) -> bool:
    with suppress(OSError), open(os.path.expanduser(path), "rb") as file:
        return bool(_OWN_DEFAULT.search(file.read()))
    return False


async def _sinks() -> list[Output] | None:
    sinks = await _pulse_sinks()
    if sinks is None:
        sinks = await _pipewire_sinks()
    return sinks and [sink for sink in sinks if not sink.device.startswith(_DUMMY)]


async def _pulse_sinks() -> list[Output] | None:
    text = await players.ask("pactl", "list", "sinks")
    if text is None:
        return None
    info, sinks = await players.ask("pactl", "info") or "", []
    for block in re.split(r"(?m)^Sink #", text)[1:]:
        fields = dict(re.findall(r"(?m)^\t([\w ]+): (.*)$", block))
        if name := fields.get("Name"):
            levels = tuple(re.findall(r": (\d+) /", fields.get("Volume", "")))
            volume = max(map(int, levels)) / controls.PULSE_FULL if levels else None
            control = Control("pactl", name, levels, volume, fields.get("Mute") == "yes")
            sink = _output(fields.get("Description", name), name, control)
            sinks.append(
                replace(
                    sink,
                    default=f"Default Sink: {name}" in info.splitlines(),
                    on_card=next(iter(re.findall(r'alsa\.card = "(\d+)"', block)), None),
                    number=block.partition("\n")[0],
                    players=(PIPEWIRE, PULSE) if fields.get("Driver") == "PipeWire" else (PULSE,),
                )
            )
    return sinks


async def _pipewire_sinks() -> list[Output] | None:
    sinks, default = [], None
    try:
        things, _ = json.JSONDecoder().raw_decode(await players.ask("pw-dump") or "")
        for thing in things:
            for entry in thing.get("metadata") or ():
                if entry["key"] == "default.audio.sink":
                    default = entry["value"]["name"]
            info = thing.get("info") or {}
            if (props := info.get("props") or {}).get("media.class") == "Audio/Sink":
                state = (info.get("params", {}).get("Props") or [{}])[0]
                gains = state.get("channelVolumes")
                volume = max(gains) ** (1 / 3) if gains else None
                levels = () if volume is None else (f"{volume:.4f}",)
                control = Control("wpctl", str(thing["id"]), levels, volume, state.get("mute"))
                name = str(props["node.name"])
                sink = _output(str(props.get("node.description", name)), name, control)
                card = str(props["alsa.card"]) if "alsa.card" in props else None
                sinks.append(replace(sink, number=str(props.get("object.serial")), on_card=card))
    except (ValueError, TypeError, LookupError, AttributeError):
        return None
    return [replace(s, default=s.device == default, players=(PIPEWIRE,)) for s in sinks]


async def _cards() -> list[Output] | None:
    if (text := await players.ask("aplay", "-l")) is None:
        return None
    lines = _CARD.findall(text)
    lines.sort(key=lambda line: "USB" not in line[4])
    mixers = await asyncio.gather(*(controls.of_card(line[1]) for line in lines))
    cards = []
    for (number, card, title, part, about), mixer in zip(lines, mixers, strict=True):
        # The Pi's HDMI takes only IEC958 frames, which its default device makes and plughw cannot.
        device = f"{'sysdefault' if card.startswith('vc4hdmi') else 'plughw'}:CARD={card}"
        if part != "0":
            device, title = f"{device},DEV={part}", f"{title}, {about.partition(' [')[0]}"
        cards.append(replace(_output(title, device, *mixer), card=card, number=number))
    return cards


def _output(title: str, device: str, *mixer: Control) -> Output:
    hdmi = bool(_HDMI.search(f"{title} {device}"))
    return Output(title, device, hdmi, *controls.overall(mixer), controls=mixer)
