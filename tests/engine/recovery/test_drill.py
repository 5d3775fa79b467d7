"""A few of the drill's naps. How late the alarm comes is for the drill itself to measure."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tools.drill.faults import FAULTS
from tools.drill.trial import run_trial

SOME = ("engine killed", "engine frozen", "reboot", "disk full, engine killed", "database damaged")


@pytest.mark.skipif(sys.platform != "linux", reason="the drill needs Linux")
def test_the_alarm_rings_after_a_fault():
    with ThreadPoolExecutor(len(SOME)) as pool:
        verdicts = pool.map(lambda name: run_trial(FAULTS[name], 1, tolerance_s=60), SOME)
    assert {name: v.problem for name, v in zip(SOME, verdicts, strict=True)} == dict.fromkeys(SOME)
