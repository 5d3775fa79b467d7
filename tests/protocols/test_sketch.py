"""The manual's Arduino sketch, compiled for this computer and read by the real decoder."""

import re
import shutil
import subprocess
from itertools import groupby
from pathlib import Path

import pytest

from napterm.protocols.accel_lines import AccelDecoder

HERE = Path(__file__).parent


@pytest.mark.skipif(not shutil.which("g++"), reason="needs g++ to compile the sketch")
def test_the_sketch_wakes_a_chip_that_lost_power_and_the_gaps_are_no_readings(tmp_path):
    manual = (HERE.parents[1] / "docs/devices.md").read_text(encoding="utf-8")
    (tmp_path / "sketch.cpp").write_text(re.search(r"```cpp\n(.*?)```", manual, re.DOTALL)[1])
    shutil.copy(HERE / "stand_in_wire.h", tmp_path / "Wire.h")
    subprocess.run(["g++", "-I.", "sketch.cpp", "-o", "sketch"], cwd=tmp_path, check=True)
    lines = subprocess.check_output([tmp_path / "sketch"]).splitlines(keepends=True)

    decoder, poses, faults = AccelDecoder("x"), set(), []
    for number, line in enumerate(lines):
        for block in decoder.feed(line, number / 25):
            poses |= set(map(tuple, block.xyz_g))
        faults.append(decoder.miswired)
    assert poses == {(0.25, -0.5, 0.75)}
    assert [fault for fault, _ in groupby(faults)] == [False, True, False, True, False]
