"""What the user is told if the dashboard itself fails."""

import os
import traceback

from napterm import paths
from napterm.wording import plain


def report_crash(error: BaseException) -> str:
    """Keep the traceback in the log, for the owner's eyes only, and say where it is."""
    error = getattr(error, "error", error)  # a worker's failure wraps its cause
    words = f"The dashboard has failed: {plain(repr(error))}."
    try:
        paths.private_dir(paths.data_dir())
        descriptor = os.open(paths.log_file(), os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600)
        with open(descriptor, "w", encoding="utf-8", errors="replace") as log:
            traceback.print_exception(error, file=log)
    except OSError:
        return words
    return f"{words} The details are in {paths.log_file()}."
