"""Changes settings in config.toml, and leaves its comments and other keys as they are."""

import os
import tempfile
from collections.abc import Mapping, MutableMapping
from pathlib import Path

import tomlkit
from tomlkit.exceptions import TOMLKitError

from napterm import paths
from napterm.config import read_text
from napterm.errors import NaptermError


def save_settings(section: str, values: Mapping[str, object]) -> None:
    """A value of None removes its key. The file is replaced whole, for its owner alone to read."""
    path = Path(os.path.realpath(paths.config_file()))
    try:
        before = read_text(path) if path.exists() else ""
        document = tomlkit.parse(before)
    except (TOMLKitError, ValueError, RecursionError) as error:
        raise NaptermError(f"{path} is not valid TOML: {error}. Mend or remove it.") from error
    if section not in document:
        document[section] = tomlkit.table()
    table = document[section]
    if not isinstance(table, MutableMapping):
        raise NaptermError(f"{section} must be a table, [{section}]. Remove its line from {path}.")
    for key, value in values.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value
    after = document.as_string()
    if "\r\n" in before:
        after = after.replace("\r\n", "\n").replace("\n", "\r\n")
    descriptor, draft = tempfile.mkstemp(".new", path.name, paths.private_dir(path.parent))
    try:
        with open(descriptor, "wb") as file:
            file.write(after.encode(errors="surrogateescape"))
            file.flush()
            os.fsync(descriptor)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
