"""The engine as a systemd user service."""

import os
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from napterm import paths
from napterm.errors import NaptermError

# The exit code of an engine that was told to stop, which systemd must not restart.
STOPPED_ON_REQUEST = 3
RUNTIME_VARIABLE = "NAPTERM_RUNTIME_DIR"
_INHERITED = ("XDG_CONFIG_HOME", "XDG_DATA_HOME")


def unit_name() -> str:
    """Each NAPTERM_HOME has an engine, and so a unit, of its own."""
    home = paths.home()
    return f"napterm-{zlib.crc32(os.fsencode(home)):08x}.service" if home else "napterm.service"


def unit_file() -> Path:
    config = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")
    return Path(config, "systemd", "user", unit_name())


def unit_text() -> str:
    variables = {name: os.environ[name] for name in _INHERITED if os.environ.get(name)}
    if home := paths.home():
        variables["NAPTERM_HOME"] = str(home)
    environment = "".join(
        f"Environment={_quoted(f'{name}={value}')}\n" for name, value in variables.items()
    )
    runtime = unit_name().removesuffix(".service")
    return f"""\
[Unit]
Description=napterm engine: keeps naps and rings their alarm
StartLimitIntervalSec=0

[Service]
ExecStart={_quoted(sys.executable)} -P -m napterm.engine --service
{environment}\
Restart=always
RestartSec=250ms
SuccessExitStatus={STOPPED_ON_REQUEST}
RestartPreventExitStatus={STOPPED_ON_REQUEST}
TimeoutStopSec=15
RuntimeDirectory={runtime}
Environment={RUNTIME_VARIABLE}=%t/{runtime}
RuntimeDirectoryMode=0700
RuntimeDirectoryPreserve=yes
UMask=0077

[Install]
WantedBy=default.target
"""


def runs_this_copy() -> bool:
    """False if the installed unit names another Python, as after a move to pipx."""
    return f"ExecStart={_quoted(sys.executable)} " in unit_file().read_text(errors="replace")


def systemctl(*words: str) -> str:
    try:
        done = subprocess.run(
            ["systemctl", "--user", *words], capture_output=True, text=True, timeout=30
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise NaptermError(
            "systemd is not available here. napterm works without the service, except that a "
            "nap does not resume by itself after a reboot."
        ) from error
    if done.returncode:
        raise NaptermError(
            f"`systemctl --user {' '.join(words)}` failed: {done.stderr.strip().rstrip('.')}. "
            "Log in as this user directly, over SSH or at the console, not with su or sudo."
        )
    return done.stdout.strip()


def is_here() -> bool:
    return os.path.isdir("/run/systemd/system")


def is_active() -> bool:
    try:
        return systemctl("is-active", unit_name()) == "active"
    except NaptermError:
        return False


def start_if_installed() -> bool:
    if not unit_file().exists():
        return False
    try:
        systemctl("start", unit_name())
    except NaptermError:
        return False
    return True


def user_name() -> str:
    import pwd

    try:
        return pwd.getpwuid(os.getuid()).pw_name
    except KeyError:
        return str(os.getuid())


def lingers() -> bool:
    return Path("/var/lib/systemd/linger", user_name()).exists()


def try_to_linger() -> None:
    """Most systems let users turn it on for themselves."""
    with suppress(OSError, subprocess.TimeoutExpired):
        command = ["loginctl", "--no-ask-password", "enable-linger"]
        subprocess.run(command, capture_output=True, timeout=30)


def logout_problem() -> str | None:
    """What the user must know if this process is the service, and logging out would stop it."""
    if RUNTIME_VARIABLE in os.environ and not lingers():
        return f"The alarm will not ring if you log out or SSH drops. {linger_advice()}"
    return None


def linger_advice() -> str:
    return (
        "This machine stops your services and your sound about 10 seconds "
        "after you log out, and does not start them at boot. "
        f"Run: sudo loginctl enable-linger {user_name()}"
    )


def clock_is_unset() -> bool:
    """True when systemd keeps the time here and has not yet heard from a time server."""
    folder = Path("/run/systemd/timesync")
    return folder.is_dir() and not (folder / "synchronized").exists()


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped.replace("%", "%%")}"'
