"""The engine's life as a process: its log, its signals and its end."""

import asyncio
import logging
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from typing import NoReturn

from napterm import paths
from napterm.clock import Clock
from napterm.control.script import Script
from napterm.engine import handlers
from napterm.engine.engine import Engine
from napterm.engine.recovery import checkpoint
from napterm.engine.recovery.guardian_link import GuardianLink
from napterm.engine.server import Server
from napterm.errors import NaptermError

log = logging.getLogger(__name__)

_LOOK_AROUND_S = 5.0


def run_engine(
    guardian: GuardianLink | None,
    on_ready: Callable[[], None],
    *,
    exit_when_idle: bool = False,
    script: Script | None = None,
) -> bool:
    """Serve until told to stop. Returns whether the user asked for that. The lock must be held."""
    _log_to_file()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, players' exit codes are lost
    # Not asyncio.run, which would wait for a thread that is stuck in a driver or on the disk.
    loop = asyncio.new_event_loop()
    asyncio.set_event_loop(loop)
    return loop.run_until_complete(_serve(guardian, on_ready, exit_when_idle, script))


def leave(code: int) -> NoReturn:
    """End the process without waiting for stuck threads."""
    logging.shutdown()
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(code)


async def _serve(
    guardian: GuardianLink | None,
    on_ready: Callable[[], None],
    exit_when_idle: bool,
    script: Script | None,
) -> bool:
    loop = asyncio.get_running_loop()
    engine = Engine(Clock(script.speed if script else 1.0), guardian, script)
    asked: asyncio.Future[bool] = loop.create_future()

    def end(on_request: bool) -> None:
        if not asked.done():
            asked.set_result(on_request)

    def interrupt() -> None:
        handlers.stop_for_good(engine)
        end(True)

    loop.add_signal_handler(signal.SIGINT, interrupt)
    for number in (signal.SIGTERM, signal.SIGHUP):
        loop.add_signal_handler(number, end, False)
    loop.add_signal_handler(signal.SIGTSTP, lambda: None)  # a suspended engine could not ring
    if script:  # the command that made it holds the other end of standard input
        loop.add_reader(sys.stdin.fileno(), end, True)

    log.info("The engine starts as process %d", os.getpid())
    engine.open(checkpoint.load())
    server = Server(engine, lambda: end(True))
    while not asked.done():
        try:
            await server.listen()
        except (OSError, NaptermError) as error:
            if not engine.last_uid:  # or the guardian would start one engine after another
                raise NaptermError(f"Cannot listen at {paths.socket_file()}: {error}") from error
            log.error("Cannot listen, but the nap goes on: %s", error)
        on_ready()
        on_ready = lambda: None  # noqa: E731
        await asyncio.wait([asked], timeout=_LOOK_AROUND_S)
        if exit_when_idle and engine.unwanted:
            end(True)
        elif server.displaced and not engine.napping:  # one with a nap takes its socket back
            end(False)
    server.close()
    await engine.close(come_back=not asked.result())
    log.info("The engine stops")
    return asked.result()


def _log_to_file() -> None:
    logging.raiseExceptions = False  # a full disk
    handler = RotatingFileHandler(
        paths.log_file(), maxBytes=500_000, backupCount=2, delay=True, errors="backslashreplace"
    )
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("napterm").setLevel(logging.INFO)
    logging.captureWarnings(True)
