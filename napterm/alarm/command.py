"""alarm.command, which lasts as long as the ringing does."""

import asyncio
import logging
import os
import secrets
import signal
from contextlib import suppress

from napterm.alarm import players
from napterm.config import Config

log = logging.getLogger(__name__)

_VARIABLE = "NAPTERM_RING"  # finds children that have left the process group
_TIDY_S = 1.0


async def run(config: Config) -> None:
    """Once cancelled, it and what it started are asked to end, and a moment later killed."""
    command = [config.program(config.command), *config.command[1:]]
    folder = config.folder if config.folder.is_dir() else None
    token = secrets.token_hex(8)
    env = players.marked() | {_VARIABLE: token}
    try:
        async with players.started(command, cwd=folder, env=env) as process:
            group: int | None = process.pid
            try:
                if code := await process.wait():
                    log.warning("alarm.command ended with code %s", code)
                while _signal(group, None, 0):  # noqa: ASYNC110 (no event tells of it)
                    await asyncio.sleep(1)
                group = None  # its number may now be given to another
                await asyncio.Future()
            finally:
                try:
                    if _signal(group, token, signal.SIGTERM):
                        await _gone(group, token)
                finally:
                    _signal(group, token, signal.SIGKILL)
    except (OSError, ValueError) as error:
        log.warning("alarm.command failed: %r", error)


async def _gone(group: int | None, token: str) -> None:
    for _ in range(10):
        await asyncio.sleep(_TIDY_S / 10)
        if not _signal(group, token, 0):
            return


def _signal(group: int | None, token: str | None, number: int) -> bool:
    """True if any process was there to take it."""
    reached = False
    if group:
        with suppress(OSError):
            os.killpg(group, number)
            reached = True
    mark = f"{_VARIABLE}={token}".encode()
    pids = os.listdir("/proc") if token and os.path.isdir("/proc") else []
    for pid in map(int, filter(str.isdecimal, pids)):
        with suppress(OSError), open(f"/proc/{pid}/environ", "rb") as file:
            if mark in file.read().split(b"\0") and os.getpgid(pid) != group:
                os.kill(pid, number)
                reached = True
    return reached
