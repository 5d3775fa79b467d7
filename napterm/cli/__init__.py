"""The `napterm` command. Each command's module has `add_arguments(parser)` and `run(args)`.

Only the chosen command's module is imported, which keeps `status` and `--help` quick.
"""

import argparse
import io
import os
import re
import sys
from importlib import import_module

from napterm import __version__
from napterm.cli import output
from napterm.errors import NaptermError, UsageError
from napterm.wording import did_you_mean

_PITCH = "A nap timer that counts from the moment you fall asleep."
_COMMANDS = {
    "setup": "set up the speaker, a sensor and more, step by step",
    "demo": "watch a simulated sleeper take a nap",
    "start": "start a nap and return at once",
    "status": "show the nap and the sensors",
    "awake": "say that you are still awake",
    "snooze": "silence the alarm for a few minutes",
    "up": "end the nap early, and keep its sleep",
    "stop": "dismiss the alarm, or cancel the nap",
    "rate": "rate a nap's detection, or correct a rating",
    "history": "list past naps, or their statistics",
    "report": "show one nap in detail",
    "profile": "show and edit the people who nap here",
    "scan": "find sensors and buttons",
    "tone": "find the faintest check-in tone that you hear",
    "phone": "make your phone a second alarm",
    "replay": "run recordings through the timer",
    "export": "write naps, history or a backup to files",
    "import": "restore a backup, or read Apple Health baselines",
    "doctor": "check sound, Bluetooth, permissions and more",
    "service": "run the engine as a systemd user service",
    "engine": "run the engine in the foreground, or shut it down",
}
# Words that people try, and the command that they are after.
_MEANT = {
    "cancel": "stop",
    "dismiss": "stop",
    "nap": "start",
    "sleep": "start",
    "wake": "up",
    "done": "up",
    "stats": "history stats",
    "devices": "scan",
    "install": "setup",
    "init": "setup",
    "configure": "setup",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> "NoReturn":
        """The usual summary of every flag would push the mistake off a phone's screen."""
        output.complain(f"{message.removeprefix('argument ')}.{self._guess(message)}")
        if self.epilog and self.epilog.startswith("example"):
            output.hint(self.epilog)
        output.hint(f"`{self.prog} --help` says more.")
        self.exit(2)

    def _guess(self, message: str) -> str:
        if wrong := re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message):
            return did_you_mean(wrong[1], wrong[2].replace("'", "").split(", "))
        if wrong := re.match(r"unrecognized arguments:.*? --?([\w-]+)", message):
            # Without their dashes, which would make any two flags look alike.
            flags = [flag[2:] for flag in _flags(self) if flag.startswith("--")]
            return did_you_mean(wrong[1], flags).replace("`", "`--", 1)
        return ""


def _flags(parser: argparse.ArgumentParser) -> list[str]:
    """With those of its actions, such as `profile edit`."""
    flags: list[str] = []
    for action in parser._actions:
        flags += action.option_strings
        if isinstance(action.choices, dict):
            flags += (flag for own in action.choices.values() for flag in _flags(own))
    return flags


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    os.umask(0o077)  # whatever napterm writes is health data
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads cost more than they save here
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        code = _dispatch(words)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except NaptermError as error:
        output.complain(str(error))
        return 2 if isinstance(error, UsageError) else 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        output.complain(f"{place}{error.strerror or error}.")
        return 1
    except KeyboardInterrupt:
        return 130
    return code


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    if words and words[0] in _COMMANDS:
        name, words = words[0], words[1:]
        module = import_module(f"napterm.cli.{'import_' if name == 'import' else name}")
        parser = _Parser(prog=f"napterm {name}", description=module.__doc__)
        module.add_arguments(parser)
    else:
        parser = _top_parser()
        if words and not words[0].startswith("-"):
            raise UsageError(_no_such_command(words[0]))
        parser.parse_args(words)  # --help ends here, before the dashboard is imported
        module = import_module("napterm.cli.dashboard")
    code: int = module.run(parser.parse_args(words))
    return code


def _no_such_command(word: str) -> str:
    meant = f"start {word}" if word[:1].isdigit() else _MEANT.get(word.lower())
    guess = f" Did you mean `{meant}`?" if meant else did_you_mean(word, list(_COMMANDS))
    guess = guess.replace("`", "`napterm ", 1)
    return f"There is no command {word!r}.{guess} `napterm --help` lists them."


def _top_parser() -> _Parser:
    pitch = output.folded(f"{_PITCH} With no command, it opens the dashboard.")
    commands = (output.folded(f"  {name:9}{text}", indent=11) for name, text in _COMMANDS.items())
    parser = _Parser(
        prog="napterm",
        usage="napterm [COMMAND] [OPTIONS]",
        description="\n".join([pitch, "", "commands:", *commands]),
        epilog=output.folded("`napterm COMMAND --help` describes a command."),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"napterm {__version__}")
    return parser
