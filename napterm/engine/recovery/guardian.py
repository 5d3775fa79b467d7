"""A small process that brings the engine back when it dies or hangs during a nap.

It is run as a script, with the standard library alone:

    guardian.py ENGINE_PID LOCK_FD [COMMAND THAT STARTS THE ENGINE...]

The engine writes lines to its standard input: the nap's checkpoint as JSON, a number of seconds
within which the next line will come, or `done`. The guardian shares the engine's lock, so no other
engine can slip in, and it holds the checkpoint in memory, so a full disk does not lose the nap.
With no command, as under systemd, it only ends an engine that hangs.
"""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress

CHECKPOINT_VARIABLE = b"NAPTERM_CHECKPOINT"
_PLAYER_VARIABLE = "NAPTERM_PLAYER_OF"  # as in alarm/players.py, which this script cannot import
_START_PATIENCE_S = 60.0
_SHORTEST_LIFE_S = 1.0


def watch(pipe: int, pid: int, checkpoint: bytes) -> bytes | None:
    """Return the newest checkpoint once the engine has died, or None if it said `done`."""
    patience_s, unfinished = _START_PATIENCE_S, b""
    while True:
        if not select.select([pipe], [], [], patience_s)[0]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)  # its pipe is open, so the id is still its own
        if not (data := os.read(pipe, 65536)):
            return checkpoint
        *lines, unfinished = (unfinished + data).split(b"\n")
        for line in lines:
            if line == b"done":
                return None
            if line.startswith(b"{"):
                checkpoint = line
            else:
                patience_s = float(line)


def end_players(engine_pid: int) -> None:
    """No other engine could silence the player that a dead one left running."""
    mark = f"{_PLAYER_VARIABLE}={engine_pid}".encode()
    with suppress(OSError):  # macOS has no /proc
        for pid in filter(str.isdecimal, os.listdir("/proc")):
            with suppress(OSError), open(f"/proc/{pid}/environ", "rb") as file:
                if mark in file.read().split(b"\0"):
                    os.kill(int(pid), signal.SIGKILL)


def main(pid: int, lock_fd: int, command: list[str]) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the kernel reaps the engines
    checkpoint, born = watch(sys.stdin.fileno(), pid, b""), 0.0
    while command and checkpoint is not None:
        end_players(pid)
        time.sleep(max(0.0, born + _SHORTEST_LIFE_S - time.monotonic()))
        born = time.monotonic()
        pipe, engine_end = os.pipe()
        with suppress(OSError):  # out of memory or processes: try again
            pid = subprocess.Popen(
                [*command, "--guarded", str(lock_fd), str(engine_end)],
                pass_fds=(lock_fd, engine_end),
                stdin=subprocess.DEVNULL,
                env=os.environb | {CHECKPOINT_VARIABLE: checkpoint},
                start_new_session=True,
            ).pid
        os.close(engine_end)
        checkpoint = watch(pipe, pid, checkpoint)
        os.close(pipe)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
