"""What the terminal can do. This imports no Textual, so commands may use it too."""

import os
import sys

from napterm.errors import NaptermError

_ASCII_TERMINALS = ("linux", "vt100", "vt102", "vt220", "dumb")


def require_terminal() -> None:
    if not (os.isatty(0) and os.isatty(1)):
        raise NaptermError(
            "The dashboard needs a terminal. Over SSH, use `ssh -t`; "
            "in a script, use `napterm start` and `napterm status`."
        )


def wants_ascii() -> bool:
    """True on the Linux console, and where a locale is set that is not UTF-8."""
    if os.environ.get("TERM", "").partition("-")[0] in _ASCII_TERMINALS:
        return True
    settings = [os.environ.get(name) for name in ("LC_ALL", "LC_CTYPE", "LANG")]
    if sys.flags.utf8_mode and settings[1] == "C.UTF-8":
        del settings[1]  # Python put that there itself, in place of the C locale
    locale = next(filter(None, settings), "utf8")
    return "utf8" not in locale.lower().replace("-", "")
