"""What holds for `classic`, `hrv`, `stillness` and the Lorenz rule alike."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.model.naps import Plan
from napterm.model.samples import Beats, HeartRate, Motion
from napterm.model.sleeper import Profile, Sleeper
from napterm.nap.nap import replay
from napterm.nap.vitals import measure
from napterm.signals.quality import stretches
from tests.bodies import BACK, beats, motion, watch

pytestmark = pytest.mark.parametrize("name", ["classic", "hrv", "stillness"])
WHO = Sleeper(Profile(resting_bpm=70), week_sdnn_ms=30)


def test_the_names_of_devices_change_nothing(name):
    def run(first, second):
        blocks = [
            beats((700, 1000, 50), source=first),
            beats((700, 990, 40), source=second),
            motion((700, BACK, 0.001), source=first),
            motion((650, BACK, 0.002), source=second, start_s=50),
        ]
        return watch(name, blocks, 690, WHO)

    estimates = run("a", "b")
    assert estimates[690].onset_s is not None
    assert estimates == run("z", "y")


@settings(max_examples=12)
@given(st.lists(st.floats() | st.sampled_from([0, 1, 60, 1000]), min_size=1, max_size=9), st.data())
def test_no_values_make_them_fail(name, values, data):
    time_s = np.sort(np.arange(400) // data.draw(st.integers(1, 9)) * data.draw(st.floats(0, 20)))
    series = np.resize(np.array(values, dtype=float), 400)
    moves = Motion(time_s, np.resize(series, (400, 3)))
    blocks = [HeartRate(time_s, series), Beats(time_s, series), moves]
    nap = replay(Plan(limit_s=420, detector=name, wake_rule="lorenz"), WHO, blocks)
    assert not nap.watch.failures
    assert all(0 <= moment.confidence <= 1 for moment in nap.watch.timeline)
    assert all(0 < stretch.q <= 1000 for stretch in stretches(moves, None))
    assert all(np.isfinite(v) for v in vars(measure(blocks, nap.outcome)).values() if v is not None)
