import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from napterm.model import samples
from napterm.model.samples import Bands, Contact, Eeg
from napterm.protocols.thinkgear import (
    MICROVOLTS_PER_COUNT,
    ThinkGearDecoder,
    looks_like_thinkgear,
    read_capture,
)
from napterm.protocols.thinkgear_packets import Dongle, PacketParser, packet, raw_packets
from tests.protocols.chunks import cut

NEUROSKY_EXAMPLE = bytes.fromhex(
    "AA AA 20 02 00 83 18 000094 000042 00000B 000064 00004D 00003D 000007 000005 04 0D 05 3D 34"
)
RAMP = np.arange(-256, 256, dtype=np.int16)
SECOND = raw_packets(RAMP) + NEUROSKY_EXAMPLE


def by_kind(blocks):
    return {type(block): block for block in blocks}


def counts(capture):
    eeg = by_kind(capture.blocks).get(Eeg)
    return (eeg.microvolts / MICROVOLTS_PER_COUNT).round().astype(int).tolist() if eeg else []


def test_neuroskys_example():
    blocks = by_kind(read_capture([NEUROSKY_EXAMPLE], "x").blocks)
    assert blocks[Bands].power.tolist() == [[148, 66, 11, 100, 77, 61, 7, 5]]
    assert blocks[Contact].quality.tolist() == [1]


def test_raw_samples_are_signed_and_big_endian():
    assert raw_packets(np.array([-200], np.int16)) == bytes.fromhex("AA AA 04 80 02 FF 38 46")
    (eeg,) = read_capture([bytes.fromhex("AA AA AA 04 80 02 FF 38 46")], "x").blocks
    assert eeg.microvolts.tolist() == pytest.approx([-200 * 0.2197], abs=0.01)


def test_the_ends_of_the_range_reach_the_clipping_level():
    (eeg,) = read_capture([raw_packets(np.array([2047, -2048, 2046], np.int16))], "x").blocks
    assert (abs(eeg.microvolts) >= eeg.clip_uv).tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("payload", "quality"),
    [
        ("02 C8", [0]),
        ("02 FF", [0]),
        ("55 02 07 02 32", [0.75]),
        ("BA 04 BC 00 90 02 02 C8 02 00", [1]),
        ("02 00 83 18 00", [1]),
    ],
)
def test_skips_extended_unknown_and_cut_off_rows(payload, quality):
    (contact,) = read_capture([packet(bytes.fromhex(payload))], "x").blocks
    assert contact.quality.tolist() == quality


def test_float_powers_and_raw_samples_among_other_rows():
    floats = struct.pack(">8f", 1.5, 2, 3, 4, 5, 6, -1, float("nan"))
    capture = read_capture([packet(b"\x81\x20" + floats + b"\x80\x02\x00\x07")], "x")
    assert by_kind(capture.blocks)[Bands].power.tolist() == [[1.5, 2, 3, 4, 5, 6, 0, 0]]
    assert counts(capture) == [7]


def test_follows_the_dongle():
    parser = PacketParser()
    states = []
    for payload in ("02 00", "D4 01 00", "D4 01 01", "D0 02 12 34", "D3 00", "D2 02 12 34"):
        parser.feed(packet(bytes.fromhex(payload)))
        states.append(parser.dongle and parser.dongle.name)
    assert states == [None, "IDLE", "SEARCHING", "CONNECTED", "CONNECTED", Dongle.IDLE.name]


@pytest.mark.parametrize("size", [61, 4096, 2**20])
@pytest.mark.parametrize(
    ("name", "packets", "raw", "total", "bands"),
    [("1", 165_415, 165_093, 11_942_641, 322), ("2", 135_982, 135_717, 4_118_976, 265)],
)
def test_real_captures(corpus, size, name, packets, raw, total, bands):
    data = (corpus / "captures" / f"mindwave-awake-{name}.bin").read_bytes()
    capture = read_capture((data[at : at + size] for at in range(0, len(data), size)), "x")
    values = counts(capture)
    assert (capture.packets, len(values), sum(values)) == (packets, raw, total)
    assert len(by_kind(capture.blocks)[Bands].time_s) == bands


@given(st.integers(0, len(SECOND) - 1), st.integers(0, 30), st.binary(max_size=30), st.data())
def test_damage_costs_only_the_packets_it_touches_however_it_is_chunked(at, lost, noise, data):
    stream = SECOND[:at] + noise + (SECOND * 2)[at + lost :]
    whole, chunked = read_capture([stream], "x"), read_capture(cut(stream, data), "x")
    assert (chunked.packets, chunked.skipped_bytes) == (whole.packets, whole.skipped_bytes)
    assert counts(chunked) == counts(whole)
    assert whole.packets >= 2 * 513 - lost // 8 - 2


def test_a_false_start_with_a_good_checksum_swallows_nothing():
    real = raw_packets(RAMP[:5])
    assert counts(read_capture([packet(real)], "x")) == RAMP[:5].tolist()


def test_a_false_start_at_the_end_hides_nothing():
    capture = read_capture([b"\xaa\xaa\x90" + packet(b"\x02\x00") + b"\xaa"], "x")
    assert (capture.packets, capture.skipped_bytes) == (1, 4)


def test_a_capture_of_summaries_is_timed_by_counting_them():
    apart = packet(b"\x02\x00") + packet(b"\x83\x18" + bytes(24))
    for stream in (NEUROSKY_EXAMPLE * 3, apart * 3):
        times_s = [block.time_s.tolist() for block in read_capture([stream], "x").blocks]
        assert times_s == [[1, 2, 3], [1, 2, 3]]


def test_live_blocks_join_through_jitter_and_part_at_a_gap():
    decoder = ThinkGearDecoder("x")
    arrivals_s = (101, 102.4, 102.9, 104.1, 110)
    blocks = samples.merged(b for at_s in arrivals_s for b in decoder.feed(SECOND, at_s))
    runs = [(block.start_s, len(block.microvolts)) for block in blocks if isinstance(block, Eeg)]
    assert runs == [(100, 4 * 512), (109, 512)]
    assert by_kind(blocks)[Bands].time_s.tolist() == [101, 102, 103, 104, 110]


def test_recognises_a_capture():
    noise = np.random.default_rng(0).bytes(65536)
    assert looks_like_thinkgear(SECOND[3:])
    assert looks_like_thinkgear(NEUROSKY_EXAMPLE)
    assert looks_like_thinkgear(noise[:3000] + SECOND[:100])
    assert not any(map(looks_like_thinkgear, (b"", noise, b"time_s,bpm\n0,60\n", b"\xaa" * 99)))
