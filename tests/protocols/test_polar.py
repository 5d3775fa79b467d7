import struct

import numpy as np
import pytest

from napterm.protocols import polar
from napterm.protocols.polar import PolarDecoder, Stream

VERITY_FACTOR = bytes.fromhex("05 01 40 DA 7F 39")


def frame(time_s, count):
    return struct.pack("<BQB", 2, round(time_s * 1e9), 1) + struct.pack("<3h", 0, 0, 1000) * count


@pytest.mark.parametrize(
    ("packet", "milli_g"),
    [
        ("02 0100000000000000 00 FF 02 7F 01", [(-1, 2, 127)]),
        ("02 EA54A2428B455208 01 45FF E4FF B503 45FF", [(-187, -28, 949)]),
        ("02 0100000000000000 02 FFFFFF 000001 E80300", [(-1, 65536, 1000)]),
        ("02 6500000000000000 81 F1FF1400F003 06017B0F08", [(-15, 20, 1008), (-20, 17, 1008)]),
        ("02 6500000000000000 81 F1FF1400F003 0001 06017B0F", [(-15, 20, 1008)] * 2),
    ],
)
def test_reads_each_type_of_frame_as_far_as_it_is_whole(packet, milli_g):
    (motion,) = PolarDecoder("x").feed(bytes.fromhex(packet), 5)
    assert np.allclose(motion.xyz_g * 1000, milli_g)
    assert motion.time_s[-1] == pytest.approx(5)


def test_a_real_verity_frame(corpus):
    packet = bytes.fromhex((corpus / "captures" / "verity-acc-frame.hex").read_text())
    counts = polar.parse_acceleration(packet[9], packet[10:], 1)
    assert len(counts) == 63
    assert counts[[0, 1, -1]].tolist() == [
        [-3698, -1095, -1228],
        [-3656, -1069, -1199],
        [-3594, -1066, -1305],
    ]
    decoder = PolarDecoder("x")
    decoder.configure(VERITY_FACTOR)
    assert np.linalg.norm(decoder.feed(packet, 0)[0].xyz_g[0]) == pytest.approx(0.988, abs=0.001)


def test_motion_follows_the_sensors_clock_through_jitter_and_a_lost_frame():
    decoder = PolarDecoder("x")
    arrivals = [(6e8, 10), (6e8 + 0.98, 11.4), (6e8 + 2.94, 13.3)]
    blocks = [decoder.feed(frame(sensor_s, 25), at_s)[0] for sensor_s, at_s in arrivals]
    assert [block.time_s[-1] for block in blocks] == pytest.approx([10, 10.98, 12.94])
    assert blocks[1].time_s[0] == pytest.approx(10 + 0.98 / 25)
    assert blocks[2].time_s[0] == pytest.approx(11.98)


def test_an_invalid_beat_is_dropped_but_keeps_its_time():
    packet = bytes.fromhex("03 0000000000000000 00 3CE8030A0006 3C20030A0007 3C84030A0000 3C")
    (beats,) = PolarDecoder("x").feed(packet, 10)
    assert beats.rr_ms.tolist() == [1000, 900]
    assert beats.time_s == pytest.approx([10.3, 12])


def test_beats_in_five_second_batches_are_never_five_seconds_old():
    rng = np.random.default_rng(0)
    intervals = rng.integers(800, 1200, 600)
    ends_s = intervals.cumsum() / 1000
    sent = rng.random(600) > 0.05
    decoder = PolarDecoder("x")
    for at_s in range(5, 590, 5):
        batch = intervals[sent & (at_s - 5 < ends_s) & (ends_s <= at_s)]
        data = b"".join(struct.pack("<BHHB", 60, ms, 10, 6) for ms in batch)
        (beats,) = decoder.feed(b"\x03" + bytes(9) + data, at_s)
        assert at_s - beats.time_s[0] < 5


def test_reads_the_control_point():
    assert polar.offered_streams(b"\x0f\x05\x00") == [Stream.ACC]
    assert polar.offered_streams(b"\x0f\x6e") == [Stream.ACC, Stream.PPI]
    assert polar.offered_streams(b"\xf0\x05") == []
    assert polar.parse_answer(b"\x0f\x05\x00\x00") is None
    assert polar.parse_answer(b"\xf0\x02\x02\x06\x01\x99") == polar.Answer(2, 2, 6, False, b"")
    assert polar.parse_settings(polar.parse_answer(b"\xf0\x02\x02\x00\x00\x01").parameters) == {}
    assert polar.ended_streams(b"\x01\x00\x03") == [Stream.PPI]


def test_a_start_takes_one_value_of_each_setting_and_never_the_factor():
    oh1 = bytes.fromhex("00 01 3200 01 01 1000 02 01 0800")
    assert polar.choose_settings(oh1 + VERITY_FACTOR) == oh1
