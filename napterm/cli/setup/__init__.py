"""Set up the speaker, a sensor, the phone and the service, and try a nap. Run it at any time."""

import argparse
import logging
from collections.abc import Callable
from dataclasses import dataclass

from napterm.cli import console, output
from napterm.cli.setup import access, backups, devices, speaker, talk, trial
from napterm.config import load_config
from napterm.control import systemd
from napterm.errors import NaptermError, UsageError

_YES, _NO = ("", "y", "yes"), ("n", "no", "s", "skip", "q", "quit")
_STOPPED = "Stopped. What you finished is kept, and `napterm setup` does the rest."


@dataclass(frozen=True)
class Step:
    """`state` says whether it is done, and how things stand. Enter skips one that is `extra`."""

    title: str
    question: str
    state: Callable[[], tuple[bool, str]]
    act: Callable[[], object]
    extra: bool = False
    applies: Callable[[], bool] = lambda: True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It needs a terminal. Without one, it lists its questions and changes nothing."


def run(args: argparse.Namespace) -> int:
    if not console.can_ask():
        output.say("In a terminal, setup would ask:")
        for step in _steps([]):
            only = " (only with a button)" * (step.applies is devices.has_button)
            output.say(f"- {step.title}{only}: {step.question}")
        raise UsageError("Setup needs a terminal, and changed nothing. Over SSH, use `ssh -t`.")
    return 0 if guide() else 130


def offer() -> bool:
    """For the first start. False if the user stopped, and wants no dashboard either."""
    try:
        with console.opened_store():  # a database marks the first start as past
            pass
    except (NaptermError, OSError):
        return True  # the dashboard says what is wrong
    output.say("Welcome to napterm. Setup makes sure that you will hear the alarm.")
    while (answer := talk.read("Run it now? [Y/n]").lower()) not in (*_YES, *_NO):
        output.say("Type y or n.")
    if answer in _NO:
        output.say("`napterm setup` runs it at any time.")
        return True
    try:
        if not guide():
            return False
    except talk.Napping:
        return True
    talk.read("Press Enter for the dashboard.")
    return True


def guide() -> bool:
    """False if the user stopped it."""
    logging.getLogger().addHandler(logging.NullHandler())  # each fault is said in its step
    try:
        # A dropped connection must clean up as Ctrl+C does, or the trial's alarm would ring on.
        with talk.on_interruption(_interrupt):
            _walk()
    except KeyboardInterrupt:
        output.say("", _STOPPED)
        return False
    return True


def _interrupt(number: int, frame: object) -> None:
    raise KeyboardInterrupt


def _steps(heard: list[bool]) -> list[Step]:
    def trial_state() -> tuple[bool, str]:
        if heard:
            return heard[-1], "You heard the alarm." if heard[-1] else "You heard no alarm."
        return False, "Not tried yet. It rings as a real nap does, and is not kept."

    def try_nap() -> None:
        heard.append(trial.nap())

    return [
        Step("Speaker", "Play a sound to find it?", speaker.state, speaker.find),
        Step(
            "Sensor or button",
            "Put it on, and disconnect it from your phone. Search now?",
            devices.state,
            devices.find,
        ),
        Step(
            "Check-in tone",
            "Tune it by ear, in two minutes?",
            devices.tone_state,
            devices.find_tone,
            extra=True,
            applies=devices.has_button,
        ),
        Step("Phone", "Set it up and test it?", backups.phone_state, backups.add_phone, extra=True),
        Step("Service", "Install it?", backups.service_state, backups.add_service),
        Step("Trial nap", f"Take a {trial.SECONDS}-second nap?", trial_state, try_nap),
    ]


def _walk() -> None:
    trial.clear()
    talk.refuse_during_nap()
    output.say("Enter takes the answer in capitals.", "s skips a step. Ctrl+C stops at any time.")
    output.warn(*load_config().warnings)
    heard: list[bool] = []
    steps = _steps(heard)
    for step in steps:
        if step.applies():
            _heading(step.title)
            _take(step)
    _heading("How things stand")
    for step in steps:
        if step.applies():
            print(output.folded(f"{step.title}: {_first_sentence(step.state()[1])}", indent=2))
    output.say("", _last_word(heard))
    if systemd.is_here() and not systemd.lingers():
        output.warn(systemd.linger_advice())
    if access.awaiting_reboot():
        output.say(access.REBOOT)


def _take(step: Step) -> None:
    """One step's fault does not keep the user from the others."""
    try:
        done, state = step.state()
        output.say(state)
        if talk.yes(step.question, default=not (done or step.extra)):
            step.act()
    except talk.Skip:
        output.say("Skipped.")
    except talk.Napping:
        raise
    except (NaptermError, OSError) as error:
        output.say(str(error))


def _heading(title: str) -> None:
    console.show([[], [(f"== {title} ==", "bold")]])


def _first_sentence(text: str) -> str:
    return text.partition(". ")[0].removesuffix(".") + "."


def _last_word(heard: list[bool]) -> str:
    if not heard:
        return "The alarm was not tried. Before you rely on it, take the trial nap in setup."
    if not heard[-1]:
        return (
            "Do not rely on the alarm yet. Check the speaker's plug and power, and run "
            "`napterm setup` again. `napterm doctor` looks for the fault."
        )
    return "You are ready. To nap, open `napterm` and press s."
