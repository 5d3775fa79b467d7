"""Check what the alarm and the sensors depend on, and say how to mend each fault."""

import argparse
import asyncio
import logging
import os
import shutil
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from napterm import paths
from napterm.alarm.ringer import Alarm
from napterm.alarm.speakers import SEE_DOCTOR
from napterm.cli import console, output
from napterm.config import Config, load_config
from napterm.control import systemd
from napterm.errors import NaptermError
from napterm.sources.transport.problems import bluetooth_problem, serial_problem
from napterm.store.store import Store
from napterm.tui.themes import load_themes
from napterm.wording import plain

_LEAST_FREE_MB = 100
_NOT_HEARD = (
    "The test was not heard. Check the speaker's plug and power, and unmute it with `alsamixer`. "
    "To try each output in turn, run `napterm setup`."
)


@dataclass(frozen=True)
class Check:
    """A failure could cost an alarm or a nap's record. A warning matters only to some users."""

    name: str
    result: Literal["ok", "warning", "failed"]
    detail: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-sound-test", action="store_true", help="do not play the alarm and ask about it"
    )
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    ask = sys.stdin.isatty() and not (args.json or args.no_sound_test)
    logging.getLogger().addHandler(logging.NullHandler())  # each fault is reported below
    checks = []
    for check in _checks(load_config(), ask):
        checks.append(check)
        if not args.json:
            _show(check)
    ok = all(check.result != "failed" for check in checks)
    if args.json:
        output.show_json([{"ok": ok, "checks": checks}])
    return int(not ok)


def _checks(config: Config, ask: bool) -> Iterator[Check]:
    file = paths.config_file()
    read = (
        f"It is read from {file}."
        if os.path.exists(file)
        else f"None is needed. It would go in {file}."
    )
    yield _unless("config", " ".join(config.warnings), read)
    yield _themes()
    yield from _sound(config, ask)
    yield _unless("bluetooth", asyncio.run(bluetooth_problem()), "An adapter is ready.")
    yield _unless("serial", serial_problem(), "Serial ports may be opened.")
    yield from _systemd()
    yield _clock()
    yield _database()
    yield _disk()


def _unless(name: str, problem: str | None, fine: str) -> Check:
    return Check(name, "warning", problem) if problem else Check(name, "ok", fine)


def _themes() -> Check:
    themes, warnings = load_themes()
    cure = f"Your own themes are in {paths.user_themes_dir()}."
    problem = " ".join([*warnings, cure]) if warnings else None
    return _unless("themes", problem, f"These load: {', '.join(themes)}.")


def _sound(config: Config, ask: bool) -> Iterator[Check]:
    alarm = Alarm(config)
    asyncio.run(alarm.check())
    for problem in alarm.setting_problems:
        yield Check("alarm", "warning", problem)
    if alarm.sound_problem:
        cure = (
            f"These players failed: {', '.join(alarm.players)}. "
            "Plug in a speaker, and try each output with `napterm setup`."
        )
        yield Check("sound", "failed", alarm.sound_problem.replace(SEE_DOCTOR, cure))
    elif not ask:
        unproven = "To test the speaker too, run this in a terminal, with no flags."
        yield Check("sound", "ok", f"It plays on {alarm.speaker}. {unproven}")
    elif _heard(alarm):
        yield Check("sound", "ok", f"You heard the alarm on {alarm.speaker}.")
    else:
        yield Check("sound", "failed", _NOT_HEARD)


def _heard(alarm: Alarm) -> bool:
    output.hint("Playing the alarm. At its loudest it must wake you...")
    asyncio.run(alarm.audition())
    return console.says_yes("Did you hear it?")


def _systemd() -> Iterator[Check]:
    if not systemd.is_here():
        yield Check("linger", "ok", "There is no systemd here to stop a nap when you log out.")
        yield Check(
            "service", "warning", "With no systemd, run `napterm` to resume after a reboot."
        )
        return
    advice = None if systemd.lingers() else systemd.linger_advice()
    yield _unless("linger", advice, "A nap goes on after you log out.")
    problem = None
    if not systemd.is_active():
        problem = "It is not running, so a reboot would end a nap. Run: napterm service install"
    yield _unless("service", problem, "It is running.")


def _clock() -> Check:
    now = time.strftime("%Y-%m-%d %H:%M %Z")
    problem = None
    if systemd.clock_is_unset():
        problem = (
            f"It says {now}, but has not been set from the network, so --by may be off. "
            "Connect to a network, and run: sudo timedatectl set-ntp true"
        )
    return _unless(
        "clock",
        problem,
        f"It says {now}. If that is wrong, run: sudo timedatectl set-timezone ZONE",
    )


def _database() -> Check:
    if not paths.database().exists():
        return Check("database", "ok", f"The first nap will make {paths.database()}.")
    try:
        with Store.open() as store:
            problem = store.check()
    except NaptermError as error:
        problem = str(error)
    return Check(
        "database", "failed" if problem else "ok", problem or f"{paths.database()} is sound."
    )


def _disk() -> Check:
    folder = next(path for path in (paths.data_dir(), *paths.data_dir().parents) if path.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        cure = "Set NAPTERM_HOME to a folder that you can write to."
        return Check("disk", "failed", f"{folder} cannot be written to. {cure}")
    free_mb = shutil.disk_usage(folder).free // 10**6
    problem = f"Only {free_mb} MB are free for {folder}. Free some space, or naps go unsaved."
    return _unless("disk", problem if free_mb < _LEAST_FREE_MB else None, f"{free_mb} MB are free.")


def _show(check: Check) -> None:
    line = f"{check.result:8}{check.name}: {check.detail}"
    print(output.folded(line, indent=8) if sys.stdout.isatty() else plain(line), flush=True)
