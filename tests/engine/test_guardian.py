import os
import subprocess
import sys

from napterm.engine import guardian

# An engine that prints the checkpoint it is given, and says that the nap is done.
ENGINE = """
import os, sys
os.write(1, os.environb[b"NAPTERM_CHECKPOINT"])
os.write(int(sys.argv[-1]), b"done\\n")
"""


def test_the_next_engine_gets_the_newest_checkpoint_whatever_the_locale():
    newest = '{"name": "Юля"}'.encode()
    script = [sys.executable, "-I", "-S", "-X", "utf8=0", guardian.__file__]
    done = subprocess.run(
        [*script, str(2**31 - 1), "1", sys.executable, "-S", "-c", ENGINE],
        input=b"{}\n15\n" + newest + b"\n15\n",
        env=os.environ | {"LC_ALL": "C"},
        capture_output=True,
        timeout=90,
    )
    assert (done.stdout, done.stderr) == (newest, b"")
