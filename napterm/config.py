"""config.toml. A mistake in it costs one setting and gives a warning: it never stops a nap."""

import os
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import msgspec

from napterm import paths
from napterm.model.naps import LONGEST_SNOOZE_MIN

_Text = Annotated[str, msgspec.Meta(min_length=1, pattern=r"^[^\x00]*$")]

# Each key's type, and what to write instead of a value that does not fit it.
_KEYS: dict[tuple[str, str], tuple[Any, str]] = {
    ("alarm", "command"): (tuple[_Text, ...], 'a list, such as ["/home/pi/lamp", "on"]'),
    ("alarm", "sound"): (_Text, "a sound file's path, in quotes"),
    ("alarm", "device"): (_Text, 'an output\'s name, such as "plughw:1,0"'),
    ("alarm", "snooze_min"): (
        Annotated[float, msgspec.Meta(gt=0, le=LONGEST_SNOOZE_MIN)],
        f"a number of minutes, more than 0 and at most {LONGEST_SNOOZE_MIN}",
    ),
    ("storage", "raw_eeg_days"): (
        Annotated[float, msgspec.Meta(ge=0, le=36500)],
        "a number of days, from 0 to 36500",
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

    def resolve(self, path: str) -> Path:
        return self.folder / os.path.expanduser(path)


def load_config() -> Config:
    path = Path(os.path.realpath(paths.config_file()))
    try:
        data = path.read_bytes()
        utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        tables = tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except FileNotFoundError:
        return Config()
    except (OSError, ValueError, RecursionError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        return Config(warnings=(f"config.toml is ignored: {cause}. Mend or remove {path}.",))
    values: dict[str, Any] = {}
    warnings = []
    for section, table in tables.items():
        for key, value in table.items() if isinstance(table, dict) else [("", table)]:
            name = f"{section}.{key}".rstrip(".")
            if (section, key) not in _KEYS:
                known = ", ".join(".".join(pair) for pair in _KEYS)
                warnings.append(f"There is no setting {name}. {path} may hold {known}.")
                continue
            kind, cure = _KEYS[section, key]
            try:
                values[key] = msgspec.convert(value, kind)
            except msgspec.ValidationError:
                warnings.append(f"{name} is ignored. It must be {cure}, in {path}.")
    return Config(**values, folder=path.parent, warnings=tuple(warnings))
