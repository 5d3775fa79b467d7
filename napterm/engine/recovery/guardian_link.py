"""The engine's end of its link to the guardian."""

import logging
import os
import subprocess
import sys
from contextlib import suppress

from napterm.control.engine_starter import ENGINE_COMMAND, ENGINE_FOLDER
from napterm.engine.recovery import guardian

log = logging.getLogger(__name__)

_LEAST_PATIENCE_S = 2.5
_MOST_PATIENCE_S = 15.0


class GuardianLink:
    """Keeps a guardian alive from the first `beat` until `release`.

    `pipe` leads to a guardian that is already there. With `restarts` false, systemd restarts.
    """

    def __init__(self, lock_fd: int, pipe: int | None = None, *, restarts: bool = True) -> None:
        self._lock_fd = lock_fd
        self._pipe = pipe
        self._command = ENGINE_COMMAND if restarts else ()
        self._process: subprocess.Popen[bytes] | None = None
        self._sent = b""

    def beat(self, checkpoint: bytes, rings_in_s: float | None) -> None:
        """Show that the engine is alive. The nearer the alarm, the sooner a silence is a hang."""
        wanted_s = _MOST_PATIENCE_S if rings_in_s is None else rings_in_s + 1
        patience = b"%.1f\n" % min(max(wanted_s, _LEAST_PATIENCE_S), _MOST_PATIENCE_S)
        for _ in range(2):
            try:
                pipe = self._spawn() if self._pipe is None else self._pipe
                message = patience if checkpoint == self._sent else checkpoint + b"\n" + patience
                if os.write(pipe, message) < len(message):
                    raise BlockingIOError
            except OSError as error:
                log.warning("Replacing the guardian: %r", error)
                if self._process:
                    self._process.kill()
                self._hang_up()
            else:
                self._sent = checkpoint
                return

    def release(self) -> None:
        if self._pipe is not None:
            with suppress(OSError):
                os.write(self._pipe, b"done\n")
        self._hang_up()

    def _spawn(self) -> int:
        far_end, pipe = os.pipe()
        try:
            script = [sys.executable, "-I", "-S", guardian.__file__]
            self._process = subprocess.Popen(
                [*script, str(os.getpid()), str(self._lock_fd), *self._command],
                stdin=far_end,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=(self._lock_fd,),
                cwd=ENGINE_FOLDER,
                start_new_session=True,
            )
        except OSError:
            os.close(pipe)
            raise
        finally:
            os.close(far_end)
        os.set_blocking(pipe, False)
        self._pipe = pipe
        return pipe

    def _hang_up(self) -> None:
        if self._pipe is not None:
            os.close(self._pipe)
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(0.2)
        self._pipe, self._process, self._sent = None, None, b""
