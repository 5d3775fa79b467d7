import os
import subprocess
import sys

import psutil
import pytest

from napterm.engine.recovery import guardian
from tools.bedside import has_ended, wait_for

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


@pytest.mark.skipif(sys.platform != "linux", reason="the guardian finds players in /proc")
def test_a_killed_engines_player_is_silenced(bedside):
    (bedside.home / "song.ogg").write_bytes(b"OggS")
    (bedside.home / "config.toml").write_text('[alarm]\nsound = "song.ogg"\n')
    note = bedside.folder / "player"
    script = f'#!/bin/sh\ncase "$*" in *.ogg) echo $$ >> {note}; exec sleep 600;; esac\n'
    bedside.write_script("pw-play", script)
    engine = psutil.Process(bedside.json("start", "--limit", "0.001")["engine_pid"])
    player = psutil.Process(int(wait_for(lambda: note.exists() and note.read_text()).split()[0]))
    engine.kill()
    assert wait_for(lambda: has_ended(player))
