"""The faults that one command mends, such as a group that the user is not in."""

import grp
import os
import re
from collections.abc import Iterable

from napterm.cli import output
from napterm.cli.setup import talk
from napterm.control import systemd

# A problem's text can quote a device, so only these of the commands in it are ever offered.
_JOIN = re.compile(r"`sudo usermod -aG (audio|bluetooth|dialout|input|plugdev|uucp) \$USER`")
_CURES = re.compile(
    r"`(sudo rfkill unblock bluetooth|bluetoothctl power on"
    r"|sudo systemctl (?:enable --now|restart) bluetooth)`"
)
REBOOT = "Your new group counts after a restart. Run `sudo reboot`, then `napterm setup` again."


def mend(problems: Iterable[str]) -> bool:
    """Say each problem, and offer its cure. True if something has been mended already."""
    mended = False
    for problem in dict.fromkeys(problems):
        output.say(problem)
        if group := _JOIN.search(problem):
            join(group[1])
        elif (cure := _CURES.search(problem)) and "Plug in" not in problem:
            mended |= talk.offer_command(*cure[1].split())
    return mended


def join(group: str) -> None:
    command = ("sudo", "usermod", "-aG", group, systemd.user_name())
    if group in awaiting_reboot() or talk.offer_command(*command):
        output.say(REBOOT)


def awaiting_reboot() -> list[str]:
    """The groups that the user has joined since logging in."""
    user, held = systemd.user_name(), {os.getgid(), *os.getgroups()}
    if os.getuid() == 0:
        return []
    return [g.gr_name for g in grp.getgrall() if user in g.gr_mem and g.gr_gid not in held]
