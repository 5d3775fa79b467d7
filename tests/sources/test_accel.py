"""The `accel` kind through the real pyserial, on pseudo-terminals."""

import pytest

from napterm.model.samples import Motion
from tests.sources.players import play


async def test_an_arduino_at_its_own_rate_and_unit(cable, bench):
    cable.baud = 38400
    play(bench, cable, b"a/g:\t160\t-320\t16384\t1\t2\t3\r\n" * 5, kind="accel")
    await bench.until_state("streaming")
    assert bench.of(Motion)[0].xyz_g[-1] == pytest.approx([0.01, -0.02, 1], abs=0.001)


@pytest.mark.parametrize(
    ("line", "cure"),
    [(b"Failed to find MPU6050 chip", "wires"), (b"-1,-1,-1", "wires"), (b"40,50,60", "gravity")],
)
async def test_an_arduino_without_a_reading(cable, bench, line, cure):
    play(bench, cable, (line + b"\r\n") * 5, kind="accel")
    await bench.until_problem(cure)
    assert not bench.blocks
