"""Run the engine as a systemd user service, so that a nap also resumes after a reboot."""

import argparse
from contextlib import suppress

from napterm.cli import output, remote
from napterm.control import blocking_client, systemd
from napterm.errors import NaptermError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("install", "remove", "status"))
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    change = {"install": install, "remove": _remove}.get(args.action)
    message = change() if change else None
    installed, lingers = systemd.unit_file().exists(), systemd.lingers()
    active = installed and systemd.is_active()
    if message is None:
        message = "The service is not installed. `napterm service install` installs it."
        if installed:
            message = f"The service is installed and {'running' if active else 'stopped'}."
    facts = {"installed": installed, "active": active, "linger": lingers}
    output.tell(args.json, message, **facts, unit=str(systemd.unit_file()))
    if installed and not lingers:
        output.warn(systemd.linger_advice())
    return 0


def install() -> str:
    unit = systemd.unit_file()
    unit.parent.mkdir(parents=True, exist_ok=True)
    unit.write_text(systemd.unit_text())
    try:
        systemd.systemctl("daemon-reload")
        systemd.systemctl("enable", unit.name)
        systemd.systemctl("restart", unit.name)
    except NaptermError as error:
        raise NaptermError(f"{unit} is written, but not running. {error}") from error
    _take_over()
    message = f"The service is installed and running. Its unit is {unit}."
    if not systemd.lingers():
        systemd.try_to_linger()
        if systemd.lingers():
            message += " It now starts at boot, and goes on after you log out."
    return message


def _take_over() -> None:
    """The service waits for the lock, so an engine that was started on demand must give way."""
    with suppress(blocking_client.EngineGone):
        pid = blocking_client.call(blocking_client.connect(), {"op": "status"})["engine_pid"]
        if str(pid) != systemd.systemctl("show", "--value", "-p", "MainPID", systemd.unit_name()):
            remote.stop_engine(hand_over=True)


def _remove() -> str:
    unit = systemd.unit_file()
    if not unit.exists():
        return "The service is not installed."
    try:
        systemd.systemctl("disable", "--now", unit.name)
    except NaptermError as error:
        output.warn(str(error))
    unit.unlink()
    with suppress(NaptermError):
        systemd.systemctl("daemon-reload")
    if link := remote.running_engine():  # which takes up a nap that the service was running
        link.close()
    return "The service is removed. The engine will start on demand."
