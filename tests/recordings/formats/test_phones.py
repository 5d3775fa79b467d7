from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.detection.fusion.motion import MotionWitness
from napterm.engine.live_charts import LiveCharts
from napterm.errors import NaptermError
from napterm.history.finish import measure_postures
from napterm.model import samples
from napterm.model.naps import Plan
from napterm.model.samples import Motion
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import replay
from napterm.recordings.write import write_nap
from napterm.store.batches import pack, unpack
from tests.recordings.formats.headsets.tables import table, text_of
from tests.recordings.test_limits import read_or_refuse
from tests.recordings.test_write import RECORD, contents, read_back

INPUTS = {
    path.stem: path.read_text()
    for path in sorted((Path(__file__).parent / "inputs").glob("sensor*"))
}
WEIGHTLESS = INPUTS["sensor_logger_no_gravity"]
LOGGER = "time,seconds_elapsed,z,y,x"


def postures(recording):
    return [row.posture for row in measure_postures(recording.blocks, {})]


def steady(header, *values):
    time_s = np.arange(50) / 5
    return table(
        header, *[time_s] * (header.count(",") + 1 - len(values)), *np.outer(values, time_s**0)
    )


@pytest.mark.parametrize(
    ("name", "count", "duration_s", "found"),
    [
        ("sensor_logger_iphone_face_up", 300, 59.8, ["back"]),
        ("sensorlog_iphone_face_up", 120, 59.5, ["back"]),
        ("sensor_logger_no_gravity", 300, 59.8, []),
    ],
)
def test_phones(read, name, count, duration_s, found):
    recording = read(INPUTS[name])
    assert (recording.counts["motion"], recording.duration_s) == (count, duration_s)
    assert postures(recording) == found
    assert ["no posture" in w and "m/s²" in w for w in recording.warnings] == [True] * (not found)


def test_an_iphone_and_an_android_agree_on_left_and_right(read):
    iphone, android = read(steady(LOGGER, 0, 0, -1)), read(steady(LOGGER, 0, 0, 9.81))
    assert postures(iphone) == postures(android) == postures(read(steady("t,x,y,z", 1, 0, 0)))
    assert "iPhone" in iphone.reading.used[-1].unit
    assert android.reading.used[-1].unit == "m/s²"


def test_the_total_is_preferred_to_linear_acceleration(read):
    linear = ",".join(f"Linear Acceleration {axis} (m/s^2)" for axis in "xyz")
    assert not read(steady(f"t,{linear}", 0.1, 0, 0.98)).blocks[0].gravity
    both = read(steady(f"t,{linear},x,y,z", 0.1, 0, 0, 0, 0, 9.8))
    assert (postures(both), both.warnings) == (["back"], [])


def test_restless_movement_does_not_pass_for_gravity(read):
    random = np.random.default_rng(0)
    xyz = random.normal(0, 0.65, (3, 300)) * random.lognormal(0, 0.7, 300)
    assert not read(table("t,x,y,z", np.arange(300) / 5, *xyz)).blocks[0].gravity


def test_other_sensors_are_refused_where_they_can_be_told(read, refusal):
    with pytest.raises(NaptermError, match="gyroscope's file"):
        read(WEIGHTLESS, name="Gyroscope.csv")
    assert "compass" in refusal(steady(LOGGER, 30, 20, 40))
    assert "rotation" in refusal(steady("t,x (rad/s),y (rad/s),z (rad/s)", 0.1, 0, 0))


def test_without_gravity_there_is_movement_but_no_posture_and_no_table(read):
    (motion,) = read(WEIGHTLESS).blocks
    charts = LiveCharts()
    charts.add(motion)
    assert charts.gravity(motion.source, 60) is None
    witness = MotionWitness(np.array([[1.0], [2.0]]))
    epochs = samples.split(motion, 30)
    heard = [witness.hear(30 * n, [samples.shifted(epochs[1], 30 * n - 60)]) for n in range(1, 5)]
    assert not any(testimony.problem for testimony in heard)
    assert witness.hear(150, [samples.split(samples.split(motion, 25)[1], 35)[0]]).likelihood == 2


def test_stillness_needs_no_gravity():
    xyz_g = np.random.default_rng(0).normal(0, 0.0005, (700, 3))
    motion = Motion(np.arange(700.0), xyz_g, gravity=False)
    plan = Plan(nap_s=600, limit_s=1800, detector="stillness", smart_wake=False)
    assert replay(plan, Sleeper(), [motion], until_s=690).outcome.onset_s is not None


def test_weightless_motion_and_muse_bands_are_stored_and_exported(read, tmp_path):
    blocks = read(WEIGHTLESS).blocks + read(text_of("mind_monitor_1hz.csv")).blocks
    assert contents(unpack(*row) for row in pack(blocks)) == contents(blocks)
    write_nap(tmp_path / "nap", RECORD, blocks)
    assert contents(read_back(tmp_path / "nap").blocks) == contents(blocks)


@settings(max_examples=30)
@given(st.sampled_from(list(INPUTS.values())), st.integers(0, 600), st.binary())
def test_truncated_and_arbitrary_bytes(read, text, cut, rest):
    read_or_refuse(read, text[:cut].encode() + rest)
