import numpy as np
import pytest

from napterm.control import requests
from napterm.engine.preview import Preview
from napterm.errors import NaptermError
from napterm.model.samples import Motion
from tests.bodies import BACK, RIGHT, UPRIGHT, motion, pulse


def test_a_device_that_is_let_go_takes_only_its_own_charts_along():
    preview = Preview()
    preview.add(pulse((60, 62)))
    preview.add(motion((60, BACK, 0.01), rate_hz=25))
    assert preview.live(60, {}, []).bpm == 62
    preview.drop("strap")
    live = preview.live(60, {}, [])
    assert (live.bpm, live.heart_bpm) == (None, ())
    assert live.motion_g[-1] == pytest.approx(0.017, abs=0.003)


async def test_two_poses_calibrate_a_sensor_that_is_worn_any_way_round(rig):
    async def hold(gravity_g, pose=None):
        block = Motion(np.array([rig.clock.now()]), np.array([gravity_g]), "accel:port")
        rig.engine.sensors.preview.add(block)
        return await rig.ask(requests.Calibrate("accel:port", pose)) if pose else None

    with pytest.raises(NaptermError, match="on your back first"):
        await hold(UPRIGHT, "upright")
    await hold(RIGHT, "back")
    assert await hold(BACK, "upright") == "Posture is calibrated."
    assert rig.engine.live().posture == "upright"
    assert list(await rig.stored(lambda store: store.axes())) == ["accel:port"]
