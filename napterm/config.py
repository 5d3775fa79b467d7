"""config.toml. A mistake in it costs one setting and gives a warning: it never stops a nap."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import msgspec

from napterm import paths
from napterm.model.naps import LONGEST_SNOOZE_MIN

EVENTS = ("start", "asleep", "before_alarm", "ring", "snooze", "end")
PUBLIC_SERVER = "https://ntfy.sh"
SERVER_PATTERN = r"(?a)^https?://([\w.-]+|\[[\da-fA-F:]+\])(:\d{1,5})?(/[\w.~/-]*)?\Z"
SERVER_CURE = f'an address with no password in it, such as "{PUBLIC_SERVER}"'

_Text = Annotated[str, msgspec.Meta(min_length=1, pattern=r"^[^\x00]*$")]
_COMMAND = (tuple[_Text, ...], 'a list, such as ["/home/pi/lamp", "on"]')

# Each key's type, and what to write instead of a value that does not fit it.
_KEYS: dict[tuple[str, str], tuple[Any, str]] = {
    ("alarm", "command"): _COMMAND,
    ("alarm", "sound"): (_Text, "a sound file's path, in quotes"),
    ("alarm", "device"): (_Text, 'an output\'s name, such as "plughw:1,0"'),
    ("alarm", "raise_volume"): (bool, "true or false"),
    ("alarm", "keep_awake"): (bool, "true or false"),
    ("alarm", "snooze_min"): (
        Annotated[float, msgspec.Meta(gt=0, le=LONGEST_SNOOZE_MIN)],
        f"a number of minutes, more than 0 and at most {LONGEST_SNOOZE_MIN}",
    ),
    ("storage", "raw_eeg_days"): (
        Annotated[float, msgspec.Meta(ge=0, le=36500)],
        "a number of days, from 0 to 36500",
    ),
    ("ntfy", "server"): (Annotated[str, msgspec.Meta(pattern=SERVER_PATTERN)], SERVER_CURE),
    ("ntfy", "topic"): (
        Annotated[str, msgspec.Meta(pattern=r"(?a)^[\w-]{0,64}\Z")],
        "up to 64 letters, digits, - or _, in quotes",
    ),
    **{("events", event): _COMMAND for event in EVENTS},
    ("events", "before_alarm_min"): (
        Annotated[float, msgspec.Meta(gt=0, le=120)],
        "a number of minutes, more than 0 and at most 120",
    ),
}


@dataclass(frozen=True)
class Config:
    """Relative paths count from `folder`."""

    command: tuple[str, ...] = ()
    sound: str | None = None
    device: str | None = None
    snooze_min: float = 5.0
    raw_eeg_days: float = 30.0
    folder: Path = field(default_factory=paths.config_dir)
    warnings: tuple[str, ...] = ()
    server: str | None = PUBLIC_SERVER  # None when the file leaves in doubt which one is meant
    topic: str = field(default="", repr=False)
    events: dict[str, tuple[str, ...]] = field(default_factory=dict)
    before_alarm_min: float = 5.0
    raise_volume: bool = True
    keep_awake: bool = True

    def resolve(self, path: str) -> Path:
        return self.folder / os.path.expanduser(path)

    def program(self, command: tuple[str, ...]) -> str:
        """A bare name is left to be found on the PATH."""
        return str(self.resolve(command[0])) if os.sep in command[0] else command[0]


def read_text(path: Path) -> str:
    """As any editor saved it. Bytes of a code page become surrogates, to be written back as is."""
    data = path.read_bytes()
    if b"\0" in data:  # UTF-16 or UTF-32, with or without a mark
        from napterm.recordings.text import encoding_of

        text = data.decode(encoding_of(data))
    else:
        text = data.decode(errors="surrogateescape")
    return re.sub(r"\r(?!\n)", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def read_toml(path: Path) -> dict[str, Any]:
    """What is not UTF-8 is taken for Windows-1252, even where two editors have mixed them."""
    text = re.sub(
        "[\udc80-\udcff]",
        lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1252", "replace"),
        read_text(path),
    )
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if re.search(r"(?m)^[^#\"\n]*[“”„‘’]", text):
            raise ValueError(f'{error}. Quotes must be straight ones, "like these"') from None
        raise


def load_config() -> Config:
    path = Path(os.path.realpath(paths.config_file()))
    try:
        tables = read_toml(path)
    except FileNotFoundError:
        return Config()
    except (OSError, ValueError, RecursionError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        warning = f"config.toml is ignored: {cause}. Mend or remove {path}."
        return Config(warnings=(warning,), server=None)
    values: dict[str, Any] = {}
    warnings = []
    for section, table in tables.items():
        for key, value in table.items() if isinstance(table, dict) else [("", table)]:
            name = f"{section}.{key}".rstrip(".")
            if (section, key) not in _KEYS:
                near = [pair for pair in _KEYS if pair[0] == section] or _KEYS
                known = ", ".join(".".join(pair) for pair in near)
                warnings.append(f"There is no setting {name}. {path} may hold {known}.")
                continue
            kind, cure = _KEYS[section, key]
            try:
                values[key] = msgspec.convert(value, kind)
            except msgspec.ValidationError:
                warnings.append(f"{name} is ignored. It must be {cure}, in {path}.")
    ntfy = tables.get("ntfy")
    if isinstance(ntfy, dict) and "server" not in values and ntfy.keys() - {"topic"}:
        values["server"] = None  # a mistyped private server must not become the public one
        warnings.append("The phone will not ring until [ntfy] is mended.")
    events = {event: command for event in EVENTS if (command := values.pop(event, None))}
    return Config(**values, events=events, folder=path.parent, warnings=tuple(warnings))
