"""How every command speaks. It imports little, for the sake of `status`."""

import argparse
import json
import sys
from collections.abc import Iterable

from napterm.wording import plain

_GLUE = "\0"  # stands for a space at which no line may break


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one line of JSON")


def say(*paragraphs: str) -> None:
    for text in paragraphs:
        print(folded(text) if sys.stdout.isatty() else plain(text))


def hint(text: str) -> None:
    """Words that are no part of the result."""
    sys.stdout.flush()
    print(folded(text) if sys.stderr.isatty() else plain(text), file=sys.stderr)


def warn(*warnings: str) -> None:
    for warning in dict.fromkeys(warnings):
        hint(f"warning: {warning}")


def complain(*problems: str) -> None:
    for problem in problems:
        hint("napterm: " + problem.replace("\n", " "))


def tell(as_json: bool, message: str, **details: object) -> int:
    """Say what a command has done."""
    if as_json:
        show_json([{"message": message, **details}])
    else:
        say(message)
    return 0


def show_json(values: Iterable[object]) -> None:
    """One line each. A number that JSON cannot hold becomes null."""
    encode = json.JSONEncoder(default=vars).encode
    sys.stdout.write("".join(f"{_without_nan(encode(value))}\n" for value in values))


def folded(text: str, indent: int = 0) -> str:
    """Broken between words to fit the terminal. Paths and `commands` stay whole, to be copied."""
    import shutil
    import textwrap

    parts = plain(text).split("`")
    parts[1:-1:2] = [part.replace(" ", _GLUE) for part in parts[1:-1:2]]
    return textwrap.fill(
        "`".join(parts),
        shutil.get_terminal_size().columns,
        subsequent_indent=" " * (indent or len(text) - len(text.lstrip())),
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(_GLUE, " ")


def _without_nan(line: str) -> str:
    if "NaN" in line or "Infinity" in line:
        return json.dumps(json.loads(line, parse_constant=lambda _: None))
    return line
