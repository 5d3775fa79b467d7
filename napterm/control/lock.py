"""One engine for each home. The kernel frees the lock when its holders die, so none goes stale."""

import fcntl
import os

from napterm import paths
from napterm.errors import NaptermError


def take_lock(*, wait: bool = False) -> int | None:
    """The descriptor that holds the lock, or None if another engine has it."""
    try:
        paths.private_dir(paths.data_dir())
        descriptor = os.open(paths.lock_file(), os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise NaptermError(
            f"Cannot write to {paths.data_dir()}: {error.strerror}. "
            "Set NAPTERM_HOME to a folder that you can write to."
        ) from error
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        os.close(descriptor)
        return None
    return descriptor
