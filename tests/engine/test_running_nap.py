import msgspec
import pytest

from napterm.cli.status import _lines
from napterm.nap.nap import Nap
from tests.nap.test_count import AWAKE_AGAIN, GUESS
from tests.nap.test_nap import Scripted


@pytest.mark.parametrize(
    ("script", "now_s", "slept_s", "paused", "guessing", "words"),
    [
        (AWAKE_AGAIN, 100, 0, False, False, "Waiting for sleep"),
        (AWAKE_AGAIN, 700, 400, False, False, "About 7 min of sleep"),
        (AWAKE_AGAIN, 1000, 600, True, False, "Awake again"),
        (AWAKE_AGAIN | {915: OSError()}, 1000, 700, False, False, "Rings at"),
        (GUESS, 700, 100, False, True, "is a guess"),
    ],
)
async def test_the_status_gives_the_count(rig, script, now_s, slept_s, paused, guessing, words):
    assert rig.engine.status().slept_s is None
    await rig.start(tap_mode=True)
    running = rig.engine.running
    running.nap = Nap(running.nap.plan, running.record.sleeper, Scripted(script))
    await rig.skip(now_s, step_s=now_s)
    status = rig.engine.status()
    assert status.slept_s == status.nap.slept_s == pytest.approx(slept_s, abs=5)
    assert (status.nap.paused, status.nap.guessing) == (paused, guessing)
    assert words in "\n".join(_lines(msgspec.to_builtins(status)))
