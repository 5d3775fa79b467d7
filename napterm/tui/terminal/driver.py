"""Textual's terminal driver, made to survive rubbish and to notice a terminal that has gone."""

import asyncio
import io
import os
import select
import signal
import time
from typing import Any

from textual.app import App
from textual.drivers.linux_driver import LinuxDriver

from napterm.tui.terminal.keyboard import LONGEST_BURST, Keyboard, quiet_needed_s

_POLL_S = 0.2
_LONGEST_BURST_S = 0.25
# Textual asks for the kitty keyboard protocol, focus reports and two modes. Their answers would
# come mixed with the keys, and the Linux console prints some of the questions.
_NOT_SENT = ("\x1b[>25u", "\x1b[<u", "\x1b[?1004h", "\x1b[?2026$p", "\x1b[?2048$p")


class _Output(io.FileIO):
    """Textual's writer thread dies of an error, and the app then blocks on its full queue."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


class BedsideDriver(LinuxDriver):
    def __init__(self, app: App[Any], **options: Any) -> None:
        options["mouse"] = False  # a hand on a phone's screen is no command
        super().__init__(app, **options)
        output = io.BufferedWriter(_Output(1, "w", closefd=False))
        self._file = io.TextIOWrapper(output, encoding="utf-8", errors="replace")

    def start_application_mode(self) -> None:
        for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, self._app.exit)
        super().start_application_mode()  # type: ignore[no-untyped-call]
        if self._writer_thread is None:  # the terminal went while we were starting
            raise SystemExit(0)

    def write(self, data: str) -> None:
        if data not in _NOT_SENT:
            super().write(data)

    def run_input_thread(self) -> None:
        keyboard = Keyboard()
        try:
            while not self.exit_event.is_set():
                if self._readable(_POLL_S):
                    began_s = time.monotonic()
                    burst, ended_s = self._burst(began_s)
                    if typed := keyboard.read(burst, began_s, ended_s):
                        self.send_message(typed)
        except (OSError, EOFError):
            self._loop.call_soon_threadsafe(self._app.exit)

    def _burst(self, began_s: float) -> tuple[bytes, float]:
        """All that comes before the next silence, and when its last byte came."""
        burst = b""
        while chunk := os.read(self.fileno, LONGEST_BURST):
            burst += chunk
            now_s = time.monotonic()
            full = len(burst) >= LONGEST_BURST or now_s - began_s > _LONGEST_BURST_S
            if full or not self._readable(quiet_needed_s(burst)):
                return burst, now_s
        raise EOFError

    def _readable(self, within_s: float) -> bool:
        return bool(select.select([self.fileno], [], [], within_s)[0])
