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
_SIZE = (104, 32)
_SLEPT_MIN = 4  # by then the charts show both sides of the onset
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
    slept = re.search(r"(\d+):\d\d of 20:00", terminal.text)
    return int(slept[1]) if slept else 0


if __name__ == "__main__":
    main()
