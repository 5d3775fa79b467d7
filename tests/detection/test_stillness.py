import math

import numpy as np
import pytest

from napterm.model.estimate import SleepState
from napterm.model.sleeper import Sleeper
from napterm.signals.posture import make_axes
from tests.bodies import BACK, RIGHT, UPRIGHT, detected_s, motion, pulse, sleeper, watch


def stillness(*blocks, until_s=615, who=None, awake_s=None):
    return watch("stillness", blocks, until_s, who, awake_s)


def rocking(d, share=1.0):
    """Samples that change by `d` in that share of each 100 seconds."""
    block = motion((620, BACK, 0))
    swings = np.cumsum(np.arange(620) % 100 < 100 * share) % 2
    block.xyz_g[:, 0] = swings * math.sqrt(d) / 16384
    return block


@pytest.mark.parametrize(
    ("d", "share", "found"),
    [(5990, 1, 600), (6010, 1, None), (6010, 0.79, 600), (6010, 0.81, None)],
)
def test_d_is_over_6000_in_under_80_percent_of_ten_minutes(d, share, found):
    assert detected_s(stillness(rocking(d, share))) == found


def test_the_gate_is_a_setting():
    assert detected_s(stillness(rocking(9000), who=sleeper(stillness_gate=10_000))) == 600


@pytest.mark.parametrize(("upright_s", "found"), [(14, 600), (15, None)])
def test_upright_in_under_2_5_percent(upright_s, found):
    block = motion((300, BACK, 0), (upright_s, UPRIGHT, 0), (320, BACK, 0))
    assert detected_s(stillness(block)) == found


def test_spikes_are_not_sitting_up():
    block = motion((620, BACK, 0))
    block.xyz_g[::10] = UPRIGHT
    assert detected_s(stillness(block)) == 600


@pytest.mark.parametrize("rate_hz", [1, 25])
def test_onset_is_where_the_quiet_began(rate_hz):
    block = motion((700, BACK, 0.05), (200, BACK, 0.001), rate_hz=rate_hz)
    estimates = stillness(block, until_s=900)
    assert detected_s(estimates) == 825
    assert estimates[900].onset_s == pytest.approx(700, abs=2)


def test_a_sample_a_second_may_come_a_little_early_or_late():
    block = motion((620, BACK, 0))
    block.time_s[1::2] -= 0.002
    assert detected_s(stillness(block)) == 600


def test_the_states_pass_in_order():
    estimates = stillness(motion((620, BACK, 0)))
    states = [estimates[s].state for s in (60, 450, 600)]
    assert states == [SleepState.POSSIBLE, SleepState.CONFIRMING, SleepState.ASLEEP]


def test_only_staying_upright_ends_the_sleep():
    spans = (620, BACK, 0), (20, UPRIGHT, 0), (80, RIGHT, 0), (90, UPRIGHT, 0), (90, BACK, 0)
    estimates = stillness(motion(*spans), until_s=900)
    asleep = [estimates[s].onset_s is not None for s in (645, 750, 780, 900)]
    assert asleep == [True, True, False, False]


def test_each_device_has_its_own_axes():
    block = motion((620, UPRIGHT, 0), source="chest")
    assert "calibrate" in stillness(block)[600].problem
    axes = make_axes(UPRIGHT, RIGHT)
    assert detected_s(stillness(block, who=Sleeper(axes={"chest": axes}))) == 600
    assert detected_s(stillness(block, who=Sleeper(axes={"other": axes}))) is None


@pytest.mark.parametrize(
    "block",
    [
        pulse((620, 50)),
        motion((580, BACK, 0)),
        motion((620, (0, 0, 0), 0)),
        motion((620, BACK, 0), rate_hz=0.2),
        motion((620, (2, -2, 2), 0)),
    ],
    ids=["none", "lost", "loose wire", "too slow", "stuck at its limit"],
)
def test_missing_signal_is_no_sleep(block):
    estimates = stillness(block)
    assert detected_s(estimates) is None
    assert "needs an accelerometer" in estimates[600].problem


def test_a_gap_is_not_stillness():
    assert (
        detected_s(stillness(motion((100, BACK, 0)), motion((300, BACK, 0), start_s=400))) is None
    )


def test_a_spare_sensor_on_the_table_does_not_outvote_a_worn_one():
    table, worn = motion((620, BACK, 0), source="a"), motion((620, BACK, 0.05), source="b")
    assert detected_s(stillness(table, worn)) is None


def test_still_awake_needs_ten_new_minutes():
    estimates = stillness(motion((1300, BACK, 0)), until_s=1230, awake_s=630)
    assert [estimates[s].onset_s for s in (630, 1215, 1230)] == [
        None,
        None,
        pytest.approx(630, abs=2),
    ]
