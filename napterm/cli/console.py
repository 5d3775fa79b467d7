"""Pages, questions and progress, for the commands that work on stored naps."""

import argparse
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from napterm.charts import to_ascii
from napterm.cli import output
from napterm.errors import NaptermError, UsageError
from napterm.store.store import Store
from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.shades import resolved
from napterm.tui.terminal.abilities import wants_ascii
from napterm.wording import plain

_NARROWEST, _WIDEST, _PIPED = 36, 160, 100
# The terminal's own colours, since its background is not known.
_CODES = {
    "bold": "1",
    "muted": "2",
    "border": "2",
    "error": "31",
    "heart": "31",
    "success": "32",
    "warning": "33",
    "motion": "33",
    "primary": "35",
    "eeg": "36",
}


def allow_any_order(parser: argparse.ArgumentParser) -> None:
    """So that a flag may stand between two words, as in `history delete --yes 2`."""
    parser.parse_args = parser.parse_intermixed_args  # type: ignore[method-assign]


@contextmanager
def opened_store() -> Iterator[Store]:
    with Store.open() as store:
        try:
            yield store
        finally:
            output.warn(*store.notices)


def page_width() -> int:
    return min(_WIDEST, max(_NARROWEST, shutil.get_terminal_size((_PIPED, 0)).columns))


def show(lines: Iterable[Line]) -> None:
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    coloured = coloured and os.environ.get("TERM") != "dumb"
    rows = (
        "".join(_styled(text, style) if coloured else text for text, style in line).rstrip()
        for line in lines
    )
    page = "".join(f"{row}\n" for row in rows)
    sys.stdout.write(to_ascii(page) if wants_ascii() else page)


def can_ask() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


def confirm(question: str, *, agreed: bool) -> None:
    """Return only if the user agrees, now or beforehand with --yes."""
    if agreed:
        return
    if not (sys.stdin and sys.stdin.isatty()):
        raise UsageError(f"{plain(question)} Add --yes to agree.")
    if not says_yes(question):
        raise NaptermError("Nothing was changed.")


def says_yes(question: str) -> bool:
    """Enter and the end of input mean no. What is neither yes nor no is asked again."""
    while True:
        print(f"{plain(question)} [y/N] ", end="", file=sys.stderr, flush=True)
        answer = sys.stdin.buffer.readline().strip().lower()
        if answer in (b"", b"n", b"no", b"y", b"yes"):
            return answer.startswith(b"y")
        output.hint("Type y or n.")


@contextmanager
def progress(doing: str) -> Iterator[Callable[[float], None]]:
    """A terminal sees every percent on one line, and a log every tenth."""
    live, shown = sys.stderr.isatty(), -1

    def advance(share: float) -> None:
        nonlocal shown
        percent = int(share * 100) if live else int(share * 10) * 10
        if percent > shown:
            shown = percent
            print(f"{doing}: {percent}%", end="\r" if live else "\n", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if live and shown >= 0:
            print(" " * (len(doing) + 6), end="\r", file=sys.stderr, flush=True)


def _styled(text: str, style: str) -> str:
    words = resolved(style, {}, shades=False).split()
    codes = ";".join(_CODES[word] for word in words if word in _CODES)
    return f"\x1b[{codes}m{text}\x1b[0m" if codes and text.strip() else text
