import pytest

from napterm.engine.live_charts import LiveCharts
from napterm.model.story import Story
from tests.bodies import BACK, motion, pulse


def test_a_device_that_is_let_go_takes_only_its_own_charts_along():
    charts = LiveCharts()
    charts.add(pulse((60, 62)))
    charts.add(motion((60, BACK, 0.01), rate_hz=25))
    assert charts.live(60, {}, Story()).bpm == 62
    charts.drop("strap")
    live = charts.live(60, {}, Story())
    assert (live.bpm, live.heart_bpm) == (None, ())
    assert live.motion_g[-1] == pytest.approx(0.017, abs=0.003)
