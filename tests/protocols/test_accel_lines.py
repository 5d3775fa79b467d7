import numpy as np
import pytest

from napterm.model import samples
from napterm.protocols.accel_lines import AccelDecoder

POSE_G = np.array([0.25, -0.5, 0.75])


def decode(text, decoder=None):
    decoder = decoder or AccelDecoder("x")
    lines = text.encode("latin-1").splitlines(keepends=True)
    blocks = [b for at, line in enumerate(lines) for b in decoder.feed(line, at / 10)]
    return samples.merged(blocks)[0].xyz_g if blocks else np.empty((0, 3))


@pytest.mark.parametrize(
    ("layout", "unit"),
    [
        ("{x},{y},{z}\n", 1),
        ("{x:.3e} {y:.3e} {z:.3e}\r", 1),
        ("{x:.0f}; {y:.0f}; {z:.0f};\r\n", 1000),
        ("{x:.0f},{y:.0f},{z:.0f},5,-3,1\r\n", 2048),
        ("{ms},{x:.0f},{y:.0f},{z:.0f}\r\n", 4096),
        ("{ms}\t{x}\t{y}\t{z}\t0.1\t0.2\t0.3\r\n", 9.80665),
        ("{x:.0f},{y:.0f},{z:.0f},24.5,1,2,3\r\n", 8192),
        ("a/g:\t{x:.0f}\t{y:.0f}\t{z:.0f}\t-120\t33\t7\r\n", 16384),
        ("AcX = {x:.0f} | AcY = {y:.0f} | AcZ = {z:.0f} | Tmp = 24.1 | GyX = 3\r\n", 16384),
        ("AccelX:{x:.2f},AccelY:{y:.2f},AccelZ:{z:.2f},GyroX:0.01,GyroY:0,GyroZ:0\r\n", 9.80665),
        ("gx=1 gy=0 gz=0 ax={x} ay={y} az={z}\n", 1),
        ('{{"ax":{x},"ay":{y},"az":{z}}}\n', 1),
        ("ACCELERO  X: {x}\tY: {y}\tZ: {z}\nGYRO      X: 1.0\tY: 0.0\tZ: 0.0\n", 1),
        ("AcX = {x:.0f} | Y = {y:.0f} | Z = {z:.0f} | Gir. X = 1 | Y = 2 | Z = 3\r\n", 16384),
        ("X (g): {x} Y (g): {y} Z (g): {z}\n", 1),
        (
            "Acceleration X: {x:.2f}, Y: {y:.2f}, Z: {z:.2f} m/s^2\r\n"
            "Rotation X: 9.80, Y: 0.00, Z: 0.00 rad/s\r\nTemperature: 24.50 degC\r\n\r\n",
            9.80665,
        ),
    ],
)
def test_reads_each_layout_in_its_unit(layout, unit):
    x, y, z = POSE_G * unit
    lines = "".join(layout.format(x=x, y=y, z=z, ms=980 + 40 * n) for n in range(10))
    xyz_g = decode("6,7,8\r\n\xff\xfeMPU6050 found!\r\n" + lines)
    assert xyz_g.shape == (10, 3)
    assert np.allclose(xyz_g, POSE_G, atol=0.002)


def test_a_line_of_offsets_and_a_garbled_line_are_no_readings():
    data = "a/g:\t0\t0\t16384\t0\t0\t0\n" * 5
    xyz_g = decode("\n-2000\t900\t1500\t0\t0\t0\n" + data + "a/g:\t0\t16384\t0\t0\t0\n" + data)
    assert xyz_g.tolist() == [[0, 0, 1]] * 10


def test_a_chip_that_stops_answering_is_not_stillness():
    decoder = AccelDecoder("x")
    assert len(decode("\n" + "0,0,16384\n" * 5 + "0,0,0\n-1,-1,-1\n" * 5, decoder)) == 5
    assert decoder.miswired


def test_shaking_does_not_change_the_unit():
    assert decode("\n" + "0,0,8192\n" * 20 + "0,0,16384\n" * 5)[-1].tolist() == [0, 0, 2]


def test_a_batch_is_spread_over_its_time_and_a_flood_is_thinned():
    decoder = AccelDecoder("x")
    decoder.feed(b"\n" + b"0,0,1\n" * 5, 10)
    assert decoder.feed(b"0,0,1\n" * 5, 10.25)[0].time_s == pytest.approx(10 + np.arange(1, 6) / 20)
    assert len(decoder.feed(b"0,0,1\n" * 500, 10.5)[0].time_s) == 25


def test_noise_that_starts_by_rising_is_not_taken_for_a_clock():
    xs = [100, 110, 120, 130, 90, 115, 95, 105, 100]
    xyz_g = decode("\n" + "".join(f"{x},0,16384,24.5,1,2,3\n" for x in xs))
    assert xyz_g[-5:].tolist() == [[x / 16384, 0, 1] for x in xs[-5:]]


def test_a_clock_that_starts_unevenly_or_again_is_found():
    times = [0, 500, *range(540, 4000, 40), *range(0, 400, 40)]
    xyz_g = decode("\n" + "".join(f"{ms},0,0,16384\n" for ms in times))
    assert xyz_g[-30:].tolist() == [[0, 0, 1]] * 30
