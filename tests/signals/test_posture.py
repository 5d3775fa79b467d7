import math

import numpy as np
import pytest

from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.samples import Motion
from napterm.signals.motion import movement_g
from napterm.signals.posture import Posture, make_axes, posture_of
from napterm.signals.quality import Stretch, stretches
from tests.bodies import BACK, RIGHT, UPRIGHT, motion

# With z out of the abdomen and y towards the head, x points to the wearer's left.
READINGS = {
    Posture.BACK: (0.3, 0.2, 0.9),
    Posture.FRONT: (0.3, 0.2, -0.9),
    Posture.RIGHT: (0.9, 0.2, 0.3),
    Posture.LEFT: (-0.9, 0.2, 0.3),
    Posture.UPRIGHT: (0.2, 0.9, 0.3),
    Posture.INVERTED: (0.2, -0.9, 0.3),
}


def test_posture_is_the_signed_axis_with_most_of_gravity():
    assert [posture_of(reading, None) for reading in READINGS.values()] == list(READINGS)


@pytest.mark.parametrize("seed", range(5))
def test_calibration_undoes_any_way_of_wearing_it(seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    turn *= np.linalg.det(turn)
    slouching = (0, math.cos(0.4), math.sin(0.4))
    axes = make_axes(turn @ BACK, turn @ slouching)
    assert [posture_of(turn @ reading, axes) for reading in READINGS.values()] == list(READINGS)


@pytest.mark.parametrize("upright", [(0, 0.3, 0.95), (0, 0, -1), (0, 0, 0), (math.nan, 1, 0)])
def test_poses_that_fix_no_axes_are_refused(upright):
    with pytest.raises(NaptermError, match="calibrate again"):
        make_axes(BACK, upright)


@pytest.mark.parametrize("rate_hz", [1, 50])
def test_no_movement_gives_1000_on_either_side_of_a_turn(rate_hz):
    night = motion((600, BACK, 0), (2, UPRIGHT, 0), (298, RIGHT, 0), rate_hz=rate_hz)
    assert stretches(night, None) == [
        Stretch(0, 602, Posture.BACK, 1000),
        Stretch(602, 900, Posture.RIGHT, 1000),
    ]


def test_a_d_of_100000_every_second_gives_500():
    night = motion((600, BACK, 0))
    night.xyz_g[::2, 0] = math.sqrt(100_000) / 16384
    assert stretches(night, None)[0].q == pytest.approx(500)


def test_a_spike_is_movement_but_no_posture():
    night = motion((600, BACK, 0))
    night.xyz_g[300] = RIGHT
    [stretch] = stretches(night, None)
    assert stretch.posture is Posture.BACK
    assert 0 < stretch.q < 100


def test_a_gap_is_not_calm():
    def with_gap(gap_s):
        parts = [motion((300, BACK, 0.01), start_s=s) for s in (0, 300 + gap_s)]
        return stretches(samples.merged(parts)[0], None)

    [short], [first, second] = with_gap(50), with_gap(3000)
    assert (first.end_s, second.start_s) == (300, 3300)
    assert short.q == pytest.approx(first.q)


@pytest.mark.parametrize("count", [0, 1, 2])
def test_next_to_no_samples(count):
    few = Motion(np.arange(float(count)), np.tile(BACK, (count, 1)))
    assert stretches(few, None) == []
    assert movement_g(few).tolist() == [0] * count


@pytest.mark.parametrize("rate_hz", [1, 25, 200])
def test_movement_is_the_jolt_alone(rate_hz):
    block = motion((13, (0.7, 0.1, 0.75), 0), rate_hz=rate_hz)
    block.xyz_g[7] += (0.3, 0, 0.4)
    sizes_g = movement_g(block)
    assert sizes_g[7] == pytest.approx(0.5)
    assert np.count_nonzero(sizes_g) == 1
