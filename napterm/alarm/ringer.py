"""Makes the noise: the sound, on an output that can be heard, and the user's command."""

import asyncio
import logging
import os
import shutil
from contextlib import suppress
from typing import Any

from napterm.alarm import choice, command, outputs, players, speakers, tone
from napterm.alarm.choice import Groups
from napterm.alarm.outputs import Output, Survey
from napterm.alarm.players import Route
from napterm.alarm.volume import Volume
from napterm.config import Config
from napterm.tasks import Tasks

log = logging.getLogger(__name__)

EVERYWHERE_S = 120.0
_LEAST_VOLUME, _LEAST_VOLUME_EVERYWHERE = 0.5, 0.8
_GRACE_S = 1.5
_LONGEST_GRACE_S = 12.0
_READ_PATIENCE_S = 5.0
_LOOK_RINGING_S, _LOOK_NAPPING_S = 3.0, 60.0
_WAKE_UP_S = 1.5  # for a speaker that was not kept awake
_CLOSING_S = 1.5
_ALSA_REST_S = 0.25  # aplay can stall on the heels of another, so its runs are few and apart


class Alarm:
    """Without `volume`, it leaves the mixer as it is."""

    def __init__(self, config: Config, volume: Volume | None = None) -> None:
        self.config = config
        self.sound_problem: str | None = None  # nothing is heard
        self._doubts: list[str] = []
        self._bad_settings: list[str] = []
        self._volume = volume
        self._survey = Survey()
        self._played: speakers.Played = {}
        self._usual: Output | None = None  # the speaker that the nap began with
        self._elsewhere = False
        self._tasks = Tasks()
        self._ringing: list[asyncio.Task[None]] = []
        self._sounding: asyncio.Task[None] | None = None
        self._minding: asyncio.Task[None] | None = None
        self._hums: dict[Route, asyncio.Task[None]] = {}
        self._softly: asyncio.Task[None] | None = None

    @property
    def warnings(self) -> list[str]:
        return [*filter(None, [self.sound_problem]), *self.setting_problems]

    @property
    def setting_problems(self) -> list[str]:
        """What is amiss in config.toml or the mixer, though the alarm can play."""
        return [*self._doubts, *self._bad_settings]

    @property
    def speaker(self) -> str:
        """What last played, in words."""
        return " and ".join(f"{o.title} ({r.player.program})" for o, r in self._played.items())

    @property
    def players(self) -> list[str]:
        """The programs that are tried."""
        return speakers.programs(self._preferred())

    @property
    def tone_problem(self) -> str | None:
        """Why a faint tone would not reach the ear that its level was set for."""
        return self.sound_problem or (self._doubts[0] if self._elsewhere else None)

    async def check(self) -> None:
        """Find out in silence whether the alarm could be heard."""
        players.sweep_scratch()
        self._bad_settings = _setting_problems(self.config)
        self._usual = None
        await self._put_back()
        await self._play_softly(tone.silence())

    async def audition(self) -> None:
        """Play a few seconds, from the gentlest to the loudest."""
        for rung_s in (0, tone.RAMP_S / 2, tone.RAMP_S):
            await self._play(self._preferred(), tone.chime(rung_s), _GRACE_S)
        if self.config.sound:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._play_body(tone.RAMP_S, _GRACE_S), 5)

    async def play_tone(
        self, level_db: float, pitches_hz: tuple[float, ...] = tone.CHECK_IN
    ) -> bool:
        """True if the right output took it, and was not known to be silent before or after."""
        awake = any(not hum.done() for hum in self._hums.values()) or not self._survey.outputs
        clip = tone.soft(pitches_hz, level_db, tone.LEAD_IN_S if awake else _WAKE_UP_S)
        if not await self._play_softly(clip) or self.tone_problem:
            return False
        speaker, device = next(iter(self._played)), self.config.device
        if not (speaker.controls or speaker.card):  # nothing can be asked about it
            return True
        after = await outputs.survey(self._survey)
        return speaker in (*after.outputs, choice.wanted(after, device))

    def mind(self, napping: bool) -> None:
        """During a nap, keep the speaker awake, and notice if it goes or comes."""
        if napping and not self._minding:
            self._minding = self._tasks.start(self._look_now_and_then())
        elif self._minding and not napping:
            self._minding.cancel()
            self._minding = None
        self._hum()

    def ring(self) -> None:
        if not self._ringing:
            self._ringing = [self._tasks.start(self._ring())]
            if self.config.command:
                self._ringing.append(self._tasks.start(command.run(self.config)))

    def hush(self) -> None:
        if self._ringing:
            for task in filter(None, [*self._ringing, self._sounding]):
                task.cancel()
            self._ringing = []
            self._tasks.start(self._after_ringing())

    async def close(self) -> None:
        self._minding, self._ringing = None, []
        await self._tasks.cancel()
        with suppress(TimeoutError):
            async with asyncio.timeout(_CLOSING_S):
                await self._put_back()

    async def _put_back(self) -> None:
        if self._volume and not self._ringing:
            await self._volume.put_back()

    async def _after_ringing(self) -> None:
        await self._put_back()
        if self._minding and len(self._played) > 1:  # only the speaker is to be kept awake
            await self._play_softly(tone.silence())

    def _preferred(self) -> Groups:
        return choice.preferred(self._survey, self.config.device)

    async def _look_now_and_then(self) -> None:
        while True:
            await asyncio.sleep(_LOOK_NAPPING_S)
            lost_hum = any(hum.done() for hum in self._hums.values())
            if self.tone_problem or lost_hum or await outputs.survey(self._survey) != self._survey:
                await self._play_softly(tone.silence())

    def _hum(self) -> None:
        if self._ringing or (self._softly and not self._softly.done()):
            return
        wanted = self._minding and self.config.keep_awake and self._survey.outputs
        routes = set(self._played.values() if wanted else ())
        for route in self._hums.keys() - routes:
            self._hums.pop(route).cancel()
        for route in routes - self._hums.keys():
            self._hums[route] = self._tasks.start(players.hum(route))

    async def _make_way(self, *others: asyncio.Task[Any] | None) -> None:
        """An ALSA device takes one player at a time, so wait the moment that these take to die."""
        held = [r for r, hum in self._hums.items() if hum.done() or r.player is players.ALSA]
        tasks = [*map(self._hums.pop, held), *filter(None, others)]
        if ending := [task for task in tasks if task.cancel()]:
            await asyncio.wait(ending, timeout=0.5)

    async def _play_softly(self, clip: tone.Clip) -> bool:
        """One at a time, and never in the alarm's way. False if the alarm took its place."""

        async def play() -> None:
            await self._make_way()
            await self._play(self._preferred(), clip, _GRACE_S)

        survey = await outputs.survey(self._survey)
        while self._softly and not self._softly.done():
            await asyncio.wait([self._softly])
        if self._ringing:
            return False
        self._survey = survey
        task = self._softly = self._tasks.start(play())
        await asyncio.wait([task])
        self._hum()
        return not (task.cancelled() or task.exception())

    async def _ring(self) -> None:
        """The sound starts on what is known already, and moves when the mixer says otherwise."""
        now = asyncio.get_running_loop().time
        began = now()

        def groups() -> Groups:
            everywhere = now() - began >= EVERYWHERE_S
            return choice.for_ringing(self._survey, self.config.device, everywhere=everywhere)

        def routes() -> list[list[list[Route]]]:
            return [[output.routes for output in group] for group in groups()]

        async def sound(earlier: asyncio.Task[None] | None) -> None:
            """Each round opens with one short phrase, which exposes a hung player in seconds."""
            await self._make_way(earlier, self._softly)
            grace_s = _GRACE_S
            while True:
                round_began = now()
                if await self._play(groups(), tone.chime(now() - began), grace_s):
                    await self._play_body(now() - began, grace_s)
                else:  # perhaps they are only slow
                    grace_s = min(2 * grace_s, _LONGEST_GRACE_S)
                await asyncio.sleep(round_began + 2 - now())

        playing = routes()
        self._sounding = self._tasks.start(sound(self._sounding))
        while True:
            try:
                self._survey = await outputs.survey(self._survey)
                await self._turn_up(groups(), everywhere=now() - began >= EVERYWHERE_S)
            except Exception:
                log.exception("The outputs could not be looked at")
            if playing != routes() or self._sounding.done():
                playing, self._sounding = routes(), self._tasks.start(sound(self._sounding))
            await asyncio.sleep(_LOOK_RINGING_S)

    async def _turn_up(self, groups: Groups, *, everywhere: bool) -> None:
        """Those that are meant to ring, or else those that do."""
        if not (self._volume and self.config.raise_volume and groups):
            return
        first, *rest = self._preferred()
        ours = groups[0] if everywhere else first
        listed = any(output.card or output.controls for output in ours)
        if rest and not listed and not any(o.device and o in self._played for o in ours):
            ours = rest[0]  # the speaker has gone, or it is a default that leads to one of these
        played = {output.device for output in self._played}
        if not played.intersection(output.device for output in ours):
            ours = ours + [o for group in groups for o in group if o.device in played]
        least = _LEAST_VOLUME_EVERYWHERE if everywhere else _LEAST_VOLUME
        with suppress(TimeoutError):
            async with asyncio.timeout(_LOOK_RINGING_S):
                if await self._volume.turn_up(ours, least):
                    self._survey = await outputs.survey(self._survey)

    async def _play_body(self, rung_s: float, grace_s: float) -> None:
        own = None
        if self.config.sound:
            path = self.config.resolve(self.config.sound)
            with suppress(Exception):  # whatever is wrong with the user's file, the tone rings
                async with asyncio.timeout(_READ_PATIENCE_S):
                    own = await asyncio.to_thread(tone.own_sound, path, rung_s)

        async def play(route: Route) -> None:
            alsa = route.player is players.ALSA
            await asyncio.sleep(_ALSA_REST_S if alsa else 0)
            if not (own and await players.play(route, own, grace_s)):
                await players.play(route, tone.chime(rung_s, 10 if alsa else 4), grace_s)
            await asyncio.sleep(_ALSA_REST_S if alsa else 0)

        await asyncio.gather(*map(play, self._played.values()))

    async def _play(self, groups: Groups, clip: tone.Clip, grace_s: float) -> bool:
        played = await speakers.play(groups, clip, grace_s, [*self._played.values()])
        survey, device = self._survey, self.config.device
        raising = bool(self._volume) and self.config.raise_volume
        problem = speakers.problem(survey, groups, played, raising=raising)
        if problem and problem != self.sound_problem:
            log.warning("%s", problem)
        doubts = speakers.doubts(survey, device, played, raising=raising)
        wanted = choice.wanted(survey, device)
        elsewhere = bool(played and wanted and wanted not in played)
        if not (problem or wanted or (next(iter(played)).hdmi and not self._usual)):
            usual = self._usual = self._usual or next(iter(played))
            if usual.device and usual.device not in [output.device for output in played]:
                elsewhere = True
                doubts.insert(0, speakers.moved(usual, played))
        self._played, self.sound_problem = played, problem
        self._doubts, self._elsewhere = doubts, elsewhere
        return bool(played)


def _setting_problems(config: Config) -> list[str]:
    events = {f"events.{event}": words for event, words in config.events.items()}
    problems = [
        f"{key} will fail: {words[0]} is not a program that can be run. "
        "Give its full path in config.toml, and make it executable."
        for key, words in {"alarm.command": config.command, **events}.items()
        if words and not shutil.which(config.program(words))
    ]
    if config.sound:
        path = config.resolve(config.sound)
        if not (os.path.isfile(path) and os.access(path, os.R_OK)):
            problems.append(
                f"{path} cannot be read, so the built-in tone will ring. "
                "Correct alarm.sound in config.toml."
            )
    return problems
