"""The system's sound players."""

import asyncio
import os
import shutil
import signal
import tempfile
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import ExitStack, asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Any

from napterm.alarm import tone
from napterm.alarm.tone import LONGEST_CLIP_S, Clip

# Each player's environment names the process that started it, so that it can be found if that dies.
PLAYER_VARIABLE = "NAPTERM_PLAYER_OF"
# Clips are kept in memory where there is a folder for that, since an SD card can stall.
SCRATCH = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
_ANSWER_S = 1.5
_DYING_S = 0.3


@dataclass(frozen=True)
class Player:
    """`volume_flag` is None for a player that reads WAV alone; `full_volume` is its loudest."""

    program: str
    device_flag: str | None
    volume_flag: str | None
    full_volume: float = 1.0


@dataclass(frozen=True)
class Route:
    """One way to the speaker. With no device, it is the player's default output."""

    player: Player
    device: str | None = None

    def command(self) -> list[str]:
        flag = self.player.device_flag
        return [self.player.program, *([flag, self.device] if flag and self.device else [])]


PIPEWIRE = Player("pw-play", "--target", "--volume")
PULSE = Player("paplay", "--device", "--volume", 65536)
ALSA = Player("aplay", "-D", None)
PLAYERS = (PIPEWIRE, PULSE, ALSA, Player("afplay", None, "-v"))


async def play(route: Route, clip: Clip, grace_s: float) -> bool:
    """True if the player took the clip. One still busy `grace_s` after its end has hung."""
    player, piped = route.player, None
    command = route.command()
    cleanup = ExitStack()
    if clip.wav is not None:
        try:
            command.append(_scratch_file(clip.wav, clip.name, cleanup))
        except OSError:  # it is full
            command.append("/dev/stdin")
            piped = clip.wav
    elif player.volume_flag:
        volume = clip.volume * player.full_volume
        level = f"{volume:.0f}" if player.full_volume > 1 else f"{volume:.3f}"
        command += [player.volume_flag, level, str(clip.path)]
    else:
        return False
    try:
        return await run(command, clip.seconds + grace_s, piped, env=marked()) == 0
    except TimeoutError:
        return clip.wav is None  # a long file of the user's, cut short
    except (OSError, UnicodeError):
        return False
    finally:
        with suppress(OSError):
            cleanup.close()


async def hum(route: Route) -> None:
    """Keep the output awake. The player is fed a few seconds ahead, so it ends if we are killed."""
    header, piece = tone.hum()
    now = asyncio.get_running_loop().time
    with suppress(OSError, ValueError):
        async with started([*route.command(), "/dev/stdin"], stdin=PIPE, env=marked()) as process:
            assert process.stdin
            process.stdin.write(header + piece)
            due = now()
            while process.returncode is None:
                process.stdin.write(piece)
                await process.stdin.drain()
                due += tone.HUM_S
                await asyncio.sleep(due - now())


def sweep_scratch() -> None:
    """Remove the clips that killed engines have left."""
    for path in Path(SCRATCH or tempfile.gettempdir()).glob("napterm-*-alarm.wav"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > 2 * LONGEST_CLIP_S:
                path.unlink()


def _scratch_file(wav: bytes, name: str, cleanup: ExitStack) -> str:
    descriptor, path = tempfile.mkstemp(f"-{name}.wav", "napterm-", SCRATCH)
    cleanup.callback(os.unlink, path)
    with open(descriptor, "wb") as file:
        file.write(wav)
    return path


async def run(
    command: Sequence[str],
    timeout_s: float,
    piped: bytes | None = None,
    cwd: Path | None = None,
    env: dict[str, str] | None = None,
) -> int | None:
    """A program's exit code. When it runs too long or is cancelled, it and its children die."""
    stdin = DEVNULL if piped is None else PIPE
    async with started(command, stdin=stdin, cwd=cwd, env=env) as process:
        async with asyncio.timeout(timeout_s):
            await process.communicate(piped)
    return process.returncode


async def ask(*command: str) -> str | None:
    """What a program prints, in English. None if it is missing, fails or hangs."""
    if shutil.which(command[0]):
        with suppress(OSError, ValueError):
            env = marked() | {"LC_ALL": "C.UTF-8", "LANGUAGE": "C"}
            async with started(command, stdout=PIPE, env=env) as process:
                async with asyncio.timeout(_ANSWER_S):
                    answer, _ = await process.communicate()
            return None if process.returncode else answer.decode(errors="replace")
    return None


def marked() -> dict[str, str]:
    """The environment for a program that must not outlive this process."""
    return os.environ | {PLAYER_VARIABLE: str(os.getpid())}


@asynccontextmanager
async def started(
    command: Sequence[str], **options: Any
) -> AsyncIterator[asyncio.subprocess.Process]:
    """If it still runs at the end, it and its children die, and so let go of the sound card."""
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), DEVNULL)
    process = await asyncio.create_subprocess_exec(
        *command, start_new_session=True, **quiet | options
    )
    try:
        yield process
    finally:
        if process.returncode is None:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
                async with asyncio.timeout(_DYING_S):
                    await process.wait()
