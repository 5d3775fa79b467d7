"""Runs the user's commands for a nap's events, and waits for none of them."""

import asyncio
import logging
import os
import subprocess
import threading
from concurrent.futures import Future, ThreadPoolExecutor

from napterm.config import Config

log = logging.getLogger(__name__)


class Commands:
    """They start in order, on a thread, and may outlive the engine."""

    def __init__(self) -> None:
        self.problems: dict[str, str] = {}
        self._starter = ThreadPoolExecutor(1)
        self._last: Future[None] | None = None

    def run(self, event: str, facts: dict[str, object], config: Config) -> None:
        """Each fact becomes a variable, which is empty for None."""
        if event in config.events:
            env = os.environ | {
                f"NAPTERM_{name.upper()}": "" if value is None else str(value).replace("\0", "")
                for name, value in {"event": event, **facts}.items()
            }
            self._last = self._starter.submit(self._start, event, env, config)

    async def close(self) -> None:
        """Let the last command start: it may be the one that turns a motor off."""
        if self._last and not self._last.done():
            await asyncio.wait([asyncio.wrap_future(self._last)], timeout=0.5)

    def _start(self, event: str, env: dict[str, str], config: Config) -> None:
        command = config.events[event]
        try:
            process = subprocess.Popen(
                [config.program(command), *command[1:]],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                cwd=config.folder if config.folder.is_dir() else None,
                env=env,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            self._warn(event, f"did not start ({getattr(error, 'strerror', error)})")
        else:
            threading.Thread(target=self._reap, args=(event, process), daemon=True).start()

    def _reap(self, event: str, process: subprocess.Popen[bytes]) -> None:
        if (code := process.wait()) > 0:  # one that was ended by a signal has not failed
            self._warn(event, f"ended with code {code}")

    def _warn(self, event: str, what: str) -> None:
        log.warning("events.%s %s", event, what)
        self.problems = self.problems | {event: f"events.{event} {what}. Try its command by hand."}
