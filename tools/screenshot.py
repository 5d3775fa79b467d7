"""Make docs/screenshot.svg from the real dashboard: python -m tools.screenshot"""

import re
import tempfile
import time
from contextlib import closing
from pathlib import Path

from tools.bedside import NAPTERM, Bedside, wait_for
from tools.screen_svg import to_svg
from tools.terminal import Terminal

_PICTURE = Path(__file__).parents[1] / "docs" / "screenshot.svg"
_SIZE = (118, 46)
_SLEPT_MIN = 10  # by then the story fills most of its axis
_TITLE = "The napterm dashboard, counting down a simulated sleeper's nap"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bedside = Bedside(Path(folder))
        afternoon = f"NAP{time.gmtime().tm_hour - 14:+}"  # a time zone in which it is 2 pm
        with closing(Terminal([*NAPTERM, "demo"], bedside.env, _SIZE, TZ=afternoon)) as terminal:
            wait_for(lambda: _slept_min(terminal) >= _SLEPT_MIN, timeout_s=180)
            _PICTURE.write_text(to_svg(terminal.screen, _TITLE), encoding="utf-8")
    print(_PICTURE)


def _slept_min(terminal: Terminal) -> int:
    """Read up to a pause between frames, so that none is half drawn."""
    before = None
    while before != len(terminal.output):
        before = len(terminal.output)
        terminal.read_for(0.05)
    times = re.search(r"(\d\d):(\d\d) *\n(?s:.*)Asleep since about \d\d:(\d\d)", terminal.text)
    return (int(times[2]) - int(times[3])) % 60 if times else 0


if __name__ == "__main__":
    main()
