"""Find the faintest tone that you hear lying down, and keep it for check-ins."""

import argparse
import asyncio
import logging
import os
import random
import select
import sys
import termios
import time
import tty
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from napterm.alarm.ringer import Alarm
from napterm.cli import console, output
from napterm.config import load_config
from napterm.errors import NaptermError, UsageError
from napterm.history.settings import FAINTEST_DB, TONE

MARGIN_DB = 10.0  # a drowsy ear, or one in the pillow, needs more
_FIRST_DB, _DOWN_DB, _UP_DB = -30.0, 10.0, 5.0
_GAP_S = (1.5, 4.0)
_ANSWER_S = 2.0
_MOST_TONES = 30
_MOST_GUESSES = 3
_KEPT = "Nothing was changed."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", metavar="NAME", help="whose ears (default: the current one)")
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    if not (sys.stdin and sys.stdin.isatty()):
        raise UsageError(
            "This needs a terminal, to take your answers. "
            "To set a level by hand: `napterm profile edit --tone-db -30`."
        )
    logging.getLogger().addHandler(logging.NullHandler())  # a fault is reported below
    with console.opened_store() as store:
        name = store.profile(args.profile).name
    alarm = Alarm(load_config())
    asyncio.run(alarm.check())
    if alarm.tone_problem:
        raise NaptermError(alarm.tone_problem)

    def play(level_db: float) -> None:
        if not asyncio.run(alarm.play_tone(level_db)):
            problem = alarm.tone_problem or "The speaker or its volume changed. Try again."
            raise NaptermError(f"{problem} {_KEPT}")

    output.hint("Lie down as for a nap, with the speaker at its usual volume.")
    output.hint("Press Space or Enter whenever you hear a tone, however faint. Ctrl+C gives up.")
    output.hint("It takes a minute or two. Press Space to begin.")
    with _keys() as pressed:
        pressed(None)
        output.hint("Listen...")
        heard_db = faintest(listener(play, pressed))
    level_db = min(heard_db + MARGIN_DB, 0.0)
    with console.opened_store() as store, store.transaction():
        store.update_profile(name, TONE.applied(store.profile(name), level_db))
    if level_db > -MARGIN_DB:
        output.warn("That is nearly as loud as the alarm, which may not wake you. Turn it up.")
    message = (
        f"You heard {heard_db:g} dB. Check-ins will play at {level_db:g} dB. "
        "Do this again if you change the volume or move the speaker."
    )
    return output.tell(args.json, message, profile=name, heard_db=heard_db, tone_db=level_db)


def faintest(hears: Callable[[float], bool]) -> float:
    """Down after each tone that is heard, and up after each miss, until a level is found twice."""
    level_db, rising, found = _FIRST_DB, False, Counter[float]()
    for _ in range(_MOST_TONES):
        if hears(level_db):
            found[level_db] += rising or level_db == FAINTEST_DB
            if found[level_db] == 2:
                return level_db
            level_db, rising = max(level_db - _DOWN_DB, FAINTEST_DB), False
        elif level_db == 0:
            raise NaptermError(f"You missed the loudest tone. Run `napterm doctor`. {_KEPT}")
        else:
            level_db, rising = min(level_db + _UP_DB, 0.0), True
    raise NaptermError(f"Your answers varied too much. Try again when it is quiet. {_KEPT}")


def listener(
    play: Callable[[float], None], pressed: Callable[[float], bool]
) -> Callable[[float], bool]:
    """Each tone follows a silence of random length, so that guessing shows."""
    guesses = 0

    def hears(level_db: float) -> bool:
        nonlocal guesses
        while pressed(random.uniform(*_GAP_S)):
            if (guesses := guesses + 1) > _MOST_GUESSES:
                raise NaptermError(f"You often pressed with no tone. Try again. {_KEPT}")
        play(level_db)
        return pressed(_ANSWER_S)

    return hears


@contextmanager
def _keys() -> Iterator[Callable[[float | None], bool]]:
    """A function that waits so many seconds for a key. A double press counts once."""
    terminal = sys.stdin.fileno()

    def pressed(within_s: float | None) -> bool:
        if not select.select([terminal], [], [], within_s)[0]:
            return False
        if not os.read(terminal, 1):
            raise NaptermError(f"The terminal has closed. {_KEPT}")
        time.sleep(0.5)
        termios.tcflush(terminal, termios.TCIFLUSH)
        return True

    before = termios.tcgetattr(terminal)
    tty.setcbreak(terminal)
    try:
        yield pressed
    finally:
        with suppress(termios.error):
            termios.tcsetattr(terminal, termios.TCSAFLUSH, before)
