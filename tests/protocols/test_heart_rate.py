import numpy as np
import pytest

from napterm.model import samples
from napterm.protocols.heart_rate import HeartRateDecoder


@pytest.mark.parametrize(
    ("packet", "bpm", "touching", "rr_ms"),
    [
        ("00 3C", 60, None, ()),
        ("02 3C", 60, None, ()),
        ("04 00", 0, False, ()),
        ("16 4B 3303 4003", 75, True, (799.8, 812.5)),
        ("19 2C01 0A00 0004", 300, None, (1000,)),
        ("F0 3C" + "0002" * 9, 60, None, (500,) * 9),
        ("00 3C 0004", 60, None, ()),
        ("10 3C", 60, None, ()),
        ("18 3C 0A", 60, None, ()),
        ("10 3C 0000 FFFF 0004 07", 60, None, (1000,)),
    ],
)
def test_reads_each_layout(packet, bpm, touching, rr_ms):
    blocks = {type(block): block for block in HeartRateDecoder("x").feed(bytes.fromhex(packet), 0)}
    contact, beats = blocks.get(samples.Contact), blocks.get(samples.Beats)
    assert blocks[samples.HeartRate].bpm.tolist() == [bpm]
    assert (contact and contact.quality.item()) == touching
    assert (tuple(beats.rr_ms) if beats else ()) == pytest.approx(rr_ms, abs=0.05)


@pytest.mark.parametrize("packet", ["", "16", "01 3C"])
def test_a_packet_without_a_pulse_gives_nothing(packet):
    assert HeartRateDecoder("x").feed(bytes.fromhex(packet), 0) == []


def test_beats_follow_each_other_and_lost_ones_leave_a_gap():
    decoder = HeartRateDecoder("x")
    slow_beat, no_beat = bytes.fromhex("10 30 0005"), bytes.fromhex("00 30")
    arrivals = [(10, slow_beat), (11, no_beat), (12, slow_beat), (13, slow_beat), (20, slow_beat)]
    beats, _ = samples.merged(b for at_s, packet in arrivals for b in decoder.feed(packet, at_s))
    assert np.allclose(beats.time_s, [10, 11.25, 12.5, 20])
