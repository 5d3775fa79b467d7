"""Check an installed napterm from outside the checkout: python -m tools.smoke PATH/TO/napterm"""

import os
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

from tools.bedside import Bedside
from tools.terminal import Terminal


def main(command: str) -> None:
    with tempfile.TemporaryDirectory(prefix="smoke") as folder, chdir(folder):
        bedside = Bedside(Path(folder))
        try:
            with closing(Terminal([command, "demo", "--speed", "200"], bedside.env)) as demo:
                demo.wait_for("dismiss", 120)
                demo.type(b"\r")
                demo.wait_for("accurate")
        finally:
            bedside.kill_all()
    print("The installed napterm ran the demo through to its alarm and rating.")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))
