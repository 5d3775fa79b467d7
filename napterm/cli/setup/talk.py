"""Setup's questions: one at a time, each with a default, and `s` to skip the step."""

import shlex
import signal
import subprocess
import sys
import termios
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from napterm.cli import output, remote
from napterm.errors import NaptermError

NAPPING = "A nap is running, and setup would disturb it. Run `napterm setup` when it is over."


class Skip(Exception):
    """The user wants to go on to the next step."""


class Napping(NaptermError):
    def __init__(self) -> None:
        super().__init__(NAPPING)


def refuse_during_nap() -> None:
    status = remote.fetch_status()
    if status["phase"] not in ("idle", "rating") or status.get("up_check_in_s") is not None:
        raise Napping


@contextmanager
def on_interruption(handler: Callable[[int, object], None]) -> Iterator[None]:
    """For Ctrl+C, a dropped connection and `kill` alike."""
    endings = (signal.SIGINT, signal.SIGHUP, signal.SIGTERM)
    before = {number: signal.signal(number, handler) for number in endings}
    try:
        yield
    finally:
        for number, was in before.items():
            signal.signal(number, was)


def forget_typing() -> None:
    """A key that was pressed during a wait must not answer a question that was never read."""
    with suppress(termios.error, OSError):
        termios.tcflush(sys.stdin.fileno(), termios.TCIFLUSH)


def read(prompt: str) -> str:
    forget_typing()
    print(output.folded(prompt), end=" ", flush=True)
    if not (line := sys.stdin.buffer.readline()):
        raise KeyboardInterrupt  # Ctrl+D, or the terminal has closed
    return line.decode(errors="replace").strip()


def ask(prompt: str) -> str:
    """Whatever setup does follows an answer, and a nap may have begun while it waited."""
    answer = read(prompt)
    if answer.lower() in ("s", "skip"):
        raise Skip
    if answer.lower() in ("q", "quit"):
        raise KeyboardInterrupt
    refuse_during_nap()
    return answer


def yes(question: str, *, default: bool) -> bool:
    while True:
        answer = ask(f"{question} [{'Y/n' if default else 'y/N'}]").lower()
        if answer in ("", "y", "yes", "n", "no"):
            return answer.startswith("y") if answer else default
        output.say("Type y, n, or s to skip this step.")


def offer_command(*command: str) -> bool:
    """Show a command, and run it only after a typed yes. True if it ran and succeeded."""
    output.say("This command does it:", "")
    print(f"  {shlex.join(command)}\n")
    if not yes("Run it now?", default=False):
        return False
    try:
        failed = subprocess.run(command).returncode
    except OSError as error:
        output.say(f"{command[0]} cannot be run: {error.strerror}. Ask this machine's owner.")
        return False
    if failed:
        output.say("It failed. Run it yourself later, or ask this machine's owner.")
    return not failed
