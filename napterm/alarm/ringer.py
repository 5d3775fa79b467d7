"""Makes the noise: the sound, through whichever player works, and the user's command."""

import asyncio
import logging
import os
import shutil
from contextlib import suppress

from napterm.alarm import mixer, players, tone
from napterm.alarm.players import Route
from napterm.config import Config
from napterm.tasks import Tasks

log = logging.getLogger(__name__)

COMMAND_TIMEOUT_S = 30 * 60.0
_GRACE_S = 1.5
_LONGEST_GRACE_S = 12.0
_READ_PATIENCE_S = 5.0
_NO_SOUND = "No sound can be played, so the alarm may not wake you"


class Alarm:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.route: Route | None = None  # the last that worked
        self.sound_problem: str | None = None
        self.setting_problems: list[str] = []
        self._tasks = Tasks()
        self._ringing: asyncio.Task[None] | None = None

    @property
    def warnings(self) -> list[str]:
        return [*filter(None, [self.sound_problem]), *self.setting_problems]

    async def check(self) -> None:
        """Find out in silence whether the alarm could be heard."""
        players.sweep_scratch()
        self.setting_problems = _setting_problems(self.config)
        self.route = await self._play(tone.silence(), _GRACE_S, first=None)
        await self._ask_mixer()
        if self.route and self.config.device and not self.route.device:
            self.setting_problems.append(
                f"The output {self.config.device} does not play, so the default is used. "
                "Correct alarm.device in config.toml; `aplay -L` lists the names."
            )

    async def audition(self) -> None:
        """Play a few seconds, from the gentlest to the loudest."""
        for rung_s in (0, tone.RAMP_S / 2, tone.RAMP_S):
            await self._play(tone.chime(rung_s), _GRACE_S, self.route)
        if self.route and self.config.sound:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._play_body(self.route, tone.RAMP_S, _GRACE_S), 5)

    async def play_tone(
        self, level_db: float, pitches_hz: tuple[float, ...] = tone.CHECK_IN
    ) -> bool:
        """True if a player took it, and its output is not known to be silent."""
        self.route = await self._play(tone.soft(pitches_hz, level_db), _GRACE_S, self.route)
        await self._ask_mixer()
        return self.sound_problem is None

    def ring(self) -> None:
        if not self._ringing:
            self._ringing = self._tasks.start(self._sound_for_ever())
            if self.config.command:
                self._tasks.start(self._run_command())

    def hush(self) -> None:
        if self._ringing:
            self._ringing.cancel()
            self._ringing = None

    async def close(self) -> None:
        await self._tasks.cancel()

    async def _ask_mixer(self) -> None:
        if self.route and not self.route.device and self.route.player is not players.ALSA:
            self.sound_problem = await asyncio.to_thread(mixer.silent_output)

    async def _sound_for_ever(self) -> None:
        """Each round opens with one short phrase, which exposes a hung player within seconds."""
        now = asyncio.get_running_loop().time
        began, grace_s = now(), _GRACE_S
        while True:
            round_began = now()
            route = await self._play(tone.chime(now() - began), grace_s, self.route)
            self.route = route
            if route:
                await self._play_body(route, now() - began, grace_s)
            else:  # perhaps they are only slow
                grace_s = min(2 * grace_s, _LONGEST_GRACE_S)
            await asyncio.sleep(round_began + 2 - now())

    async def _play_body(self, route: Route, rung_s: float, grace_s: float) -> None:
        if self.config.sound:
            path = self.config.resolve(self.config.sound)
            with suppress(Exception):  # whatever is wrong with the user's file, the tone rings
                async with asyncio.timeout(_READ_PATIENCE_S):
                    clip = await asyncio.to_thread(tone.own_sound, path, rung_s)
                if await players.play(route, clip, grace_s):
                    return
        await players.play(route, tone.chime(rung_s, phrases=4), grace_s)

    async def _play(self, clip: tone.Clip, grace_s: float, first: Route | None) -> Route | None:
        routes = sorted(players.routes(self.config.device), key=lambda route: route != first)
        for route in routes:
            if await players.play(route, clip, grace_s):
                self.sound_problem = None
                return route
        tried = ", ".join(dict.fromkeys(route.player.program for route in routes))
        problem = (
            f"{_NO_SOUND}: {tried} failed. Plug in a speaker and run `napterm doctor`."
            if routes
            else f"{_NO_SOUND}: no player is installed. Run: sudo apt install alsa-utils"
        )
        if problem != self.sound_problem:
            log.warning("%s", problem)
        self.sound_problem = problem
        return None

    async def _run_command(self) -> None:
        command = [self.config.program(self.config.command), *self.config.command[1:]]
        folder = self.config.folder if self.config.folder.is_dir() else None
        try:
            if code := await players.run(command, COMMAND_TIMEOUT_S, cwd=folder):
                log.warning("alarm.command ended with code %s", code)
        except OSError as error:
            log.warning("alarm.command failed: %r", error)


def _setting_problems(config: Config) -> list[str]:
    events = {f"events.{event}": command for event, command in config.events.items()}
    problems = [
        f"{key} will fail: {command[0]} is not a program that can be run. "
        "Give its full path in config.toml, and make it executable."
        for key, command in {"alarm.command": config.command, **events}.items()
        if command and not shutil.which(config.program(command))
    ]
    if config.sound:
        path = config.resolve(config.sound)
        if not (os.path.isfile(path) and os.access(path, os.R_OK)):
            problems.append(
                f"{path} cannot be read, so the built-in tone will ring. "
                "Correct alarm.sound in config.toml."
            )
    return problems
