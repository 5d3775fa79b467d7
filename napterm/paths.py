"""Where napterm keeps its files. Nothing here touches the disk except `private_dir`."""

import os
import zlib
from pathlib import Path

# A Unix socket's path holds at most 104 bytes on macOS and 108 on Linux.
_LONGEST_SOCKET_PATH = 100


def home() -> Path | None:
    """The one folder chosen with NAPTERM_HOME, if any."""
    chosen = os.environ.get("NAPTERM_HOME")
    return Path(os.path.realpath(os.path.expanduser(chosen))) if chosen else None


def config_dir() -> Path:
    if chosen := home():
        return chosen
    import platformdirs

    return platformdirs.user_config_path("napterm")


def data_dir() -> Path:
    if chosen := home():
        return chosen
    import platformdirs

    return platformdirs.user_data_path("napterm")


def config_file() -> Path:
    return config_dir() / "config.toml"


def user_themes_dir() -> Path:
    return config_dir() / "themes"


def theme_choice_file() -> Path:
    return data_dir() / "chosen-theme"


def database() -> Path:
    return data_dir() / "napterm.db"


def log_file() -> Path:
    return data_dir() / "napterm.log"


def checkpoint_file() -> Path:
    return data_dir() / "running-nap.json"


def lock_file() -> Path:
    return data_dir() / "engine.lock"


def socket_file() -> Path:
    """The engine's socket.

    It sits with the data and not in XDG_RUNTIME_DIR, which is removed at logout while a nap may
    still be running. When that path is too long, it moves to a private folder under /tmp.
    """
    path = data_dir() / "engine.sock"
    name = os.fsencode(path)
    if len(name) <= _LONGEST_SOCKET_PATH:
        return path
    digest = f"{zlib.crc32(name):08x}{zlib.adler32(name):08x}"
    return Path(f"/tmp/napterm-{os.getuid()}/{digest}.sock")


def private_dir(path: Path) -> Path:
    """Create `path` for the owner only, unless it exists."""
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path
