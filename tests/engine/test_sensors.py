import numpy as np
import pytest

from napterm.control import requests
from napterm.errors import NaptermError
from napterm.model.samples import Motion
from tests.bodies import BACK, RIGHT, UPRIGHT


async def test_two_poses_calibrate_a_sensor_that_is_worn_any_way_round(rig):
    async def hold(gravity_g, pose=None):
        block = Motion(np.array([rig.clock.now()]), np.array([gravity_g]), "accel:port")
        rig.engine.sensors.charts.add(block)
        return await rig.ask(requests.Calibrate("accel:port", pose)) if pose else None

    with pytest.raises(NaptermError, match="on your back first"):
        await hold(UPRIGHT, "upright")
    await hold(RIGHT, "back")
    assert await hold(BACK, "upright") == "Posture is calibrated."
    assert rig.engine.live().posture == "upright"
    assert list(await rig.stored(lambda store: store.axes())) == ["accel:port"]
