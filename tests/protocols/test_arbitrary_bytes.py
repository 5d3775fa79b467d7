"""Whatever a decoder is fed, it raises nothing, gives sound blocks, and holds on to little."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.model import samples
from napterm.protocols import polar
from napterm.protocols.accel_lines import AccelDecoder
from napterm.protocols.athena import AthenaDecoder
from napterm.protocols.heart_rate import HeartRateDecoder
from napterm.protocols.muse import PAIRS, Channel, MuseDecoder
from napterm.protocols.thinkgear import ThinkGearDecoder, looks_like_thinkgear, read_capture
from napterm.protocols.thinkgear_packets import packet
from tests.protocols import athena_packets
from tests.protocols.chunks import cut

MOST_STATE_BYTES = 2500


def pieces(*words):
    """Noise, with enough of a protocol's own words in it to get past the first check."""
    return st.lists(st.binary(max_size=12) | st.sampled_from(words), max_size=40).map(b"".join)


ROWS = pieces(b"\x02", b"\x55", b"\x80\x02", b"\x83\x18", b"\x81\x20", b"\xd4\x01", b"\xff" * 32)
THINKGEAR = st.lists(
    ROWS.map(lambda rows: packet(rows[:169])) | pieces(b"\xaa", b"\xaa\xaa\x04\x80\x02"), max_size=8
).map(b"".join)
LINES = pieces(b"\n", b",", b"0,0,1\n" * 5, b"1e99", b"-", b"ax=", b"y:", b"z=", b"9" * 300)
FRAMES = st.tuples(
    st.sampled_from([b"", b"\x02", b"\x03"]),
    st.binary(min_size=8, max_size=8),
    st.sampled_from([b"", b"\x00", b"\x01", b"\x02", b"\x80", b"\x81"]),
    pieces(b"\x00\xff", b"\x08\x01", b"\x20\x01"),
).map(b"".join)

ATHENA_BLOCKS = st.sampled_from(list(athena_packets.SIZES.items())).flatmap(
    lambda kind: st.binary(min_size=4 + kind[1], max_size=4 + kind[1]).map(bytes(kind[:1]).__add__)
)
ATHENA = (
    st.lists(ATHENA_BLOCKS | st.binary(max_size=8), max_size=5).map(
        lambda blocks: athena_packets.packet(*blocks)
    )
    | st.binary(max_size=30)
    | st.sampled_from([b'\x09"bp":999,', b'\x05"bp":', b"\x020}", b"\xff" * 256])
)


def check(blocks):
    for block in blocks:
        arrays = [value for value in vars(block).values() if isinstance(value, np.ndarray)]
        assert {len(array) for array in arrays} == {samples.size(block)} != {0}
        assert all(np.isfinite(array).all() for array in arrays)
        assert np.all(np.diff(getattr(block, "time_s", [0])) >= 0)


def feed(decoder, chunks):
    for index, chunk in enumerate(chunks):
        check(decoder.feed(chunk, index // 2 * 0.25))
        assert len(pickle.dumps(decoder)) < MOST_STATE_BYTES


@given(THINKGEAR, st.data())
def test_thinkgear(stream, data):
    feed(ThinkGearDecoder("x"), cut(stream, data))
    capture = read_capture(cut(stream, data), "x")
    check(capture.blocks)
    assert capture.packets == read_capture([stream], "x").packets
    assert capture.packets or not looks_like_thinkgear(stream)


@settings(max_examples=80)
@given(LINES, st.data())
def test_accelerometer_lines(stream, data):
    feed(AccelDecoder("x"), cut(stream, data))


@given(st.lists(st.binary(max_size=24), max_size=20))
def test_heart_rate(packets):
    feed(HeartRateDecoder("x"), packets)


@given(pieces(b"\x00\x01", b"\x05\x01", b"\x00\x00", b"\xff\x7f"), st.lists(FRAMES, max_size=6))
def test_polar(control, frames):
    for read in (polar.offered_streams, polar.ended_streams, polar.choose_settings):
        read(control)
    polar.parse_answer(b"\xf0" + control)
    decoder = polar.PolarDecoder("x")
    decoder.configure(control)
    feed(decoder, frames)


@given(
    st.lists(
        st.tuples(
            st.permutations(Channel),
            st.integers(1, len(Channel)),
            st.binary(max_size=22) | st.binary(min_size=20, max_size=20),
        ),
        max_size=20,
    )
)
def test_muse(rounds):
    decoder = MuseDecoder("x")
    for index, (channels, count, notification) in enumerate(rounds):
        for channel in channels[:count]:
            decoder.feed(channel, notification)
        if index % 3 == 0:
            check(decoder.take(index / 4))
            assert len(pickle.dumps(decoder)) < MOST_STATE_BYTES


@settings(max_examples=50)
@given(st.lists(ATHENA, max_size=8), st.sampled_from([PAIRS, [(7,)]]))
def test_athena(notifications, leads):
    decoder = AthenaDecoder("x", leads)
    for index, notification in enumerate(notifications):
        for channel in Channel:
            decoder.feed(channel, notification)
        if index % 2:
            check(decoder.take(index / 4))
            assert len(pickle.dumps(decoder)) < MOST_STATE_BYTES
        assert 0 <= decoder.quality <= 1
        assert 0 <= (decoder.battery_percent or 0) <= 100


@pytest.mark.parametrize("kind", [ThinkGearDecoder, AccelDecoder])
@pytest.mark.parametrize("word", [b"\xaa", b"\xaa\xaa\xa9", b"1", b"1 ", b"1,2,3\n1,2,3,4\n"])
def test_an_endless_repetition_is_not_hoarded(kind, word):
    feed(kind("x"), [word * 100] * 50)
