import numpy as np
import pytest

from napterm.model import samples
from napterm.protocols.athena import AthenaDecoder, split_blocks, unpack_counts
from napterm.protocols.muse import Channel
from tests.protocols.athena_packets import LEVELS, battery, block, eeg, motion, packet

UV = 1450 / 16383


def fed(*notifications, decoder=None):
    decoder = decoder or AthenaDecoder("x")
    for notification in notifications:
        decoder.feed(Channel.ATHENA, notification)
    return decoder


@pytest.mark.parametrize("channels", [4, 8])
def test_reads_eeg_and_motion_from_among_other_blocks(channels):
    def ramp(sample):
        return (0, sample, *[0] * 6)

    first = packet(block(0x34), eeg(0, channels, ramp), block(0x53), motion(0))
    decoder = fed(first + packet(block(0x35), block(0x36), eeg(1, channels, ramp)))
    brain, moves = decoder.take(1)
    assert brain.microvolts == pytest.approx(np.arange(32 // channels) * UV)
    assert (brain.rate_hz, brain.start_s) == (256, 1 - 32 / channels / 256)
    assert moves.xyz_g.tolist() == [[0, -0.5, 1]] * 3
    assert np.diff(moves.time_s) == pytest.approx(1 / 52)
    assert (decoder.inputs, decoder.unread) == (channels, 0)


def test_runs_join_over_the_counters_wrap_and_part_where_a_block_is_lost():
    decoder, blocks = AthenaDecoder("x"), []
    for counter in [*range(250, 260), 259, *range(263, 270)]:
        blocks += fed(packet(eeg(counter)), decoder=decoder).take(counter / 64 + counter % 7 / 100)
    first, second = samples.merged(blocks)
    assert (len(first.microvolts), len(second.microvolts)) == (40, 28)
    assert second.start_s - first.start_s == pytest.approx(13 / 64)


@pytest.mark.parametrize(
    ("notification", "counters"),
    [
        (packet(eeg(0), b"\x77" + eeg(1)[1:], eeg(2)) + packet(eeg(3)), [0, 3]),
        (packet(eeg(0), eeg(1)[:-1]), [0]),
        (packet(eeg(0)) + packet(eeg(1))[:-1], [0]),
        (bytes(1) + packet(eeg(0)), []),
        (packet(battery(0, 0x88)[:6]), []),
    ],
    ids=["unknown tag", "short block", "short packet", "no length", "short battery"],
)
def test_keeps_what_is_whole_in_a_damaged_notification(notification, counters):
    blocks, whole = split_blocks(notification)
    assert ([counter for _, counter, _ in blocks], whole) == (counters, False)


def test_a_saturated_electrode_shows_as_clipping_until_the_other_pair_takes_over():
    decoder, blocks = AthenaDecoder("x"), []
    for counter in range(256):
        fed(packet(eeg(counter, 4, lambda _: (*LEVELS[:3], 8191))), decoder=decoder)
        blocks += decoder.take(counter / 64)
    assert blocks[0].microvolts == pytest.approx(-blocks[0].clip_uv)
    assert blocks[-1].microvolts == pytest.approx(-40 * UV)
    assert decoder.quality == 1


@pytest.mark.parametrize(("tag", "scale"), [(0x98, 256), (0x88, 256), (0x98, 512)])
def test_the_stated_battery_level_settles_the_scale_of_later_ones(tag, scale):
    decoder = AthenaDecoder("x")
    decoder.feed(Channel.CONTROL, b'\x07{"bp":9,stale')
    assert decoder.battery_percent is None
    decoder.feed(Channel.CONTROL, b"\x050.25}")
    levels = [decoder.battery_percent]
    for percent in (89, 30, 120):
        levels.append(fed(packet(battery(percent * scale, tag)), decoder=decoder).battery_percent)
    assert levels == [90, 89, 30, 100]


@pytest.mark.parametrize(
    ("name", "total", "first_xyz", "percent"),
    [
        ("p21", 497886595, [-15621, -1965, 5068], 89),
        ("battery-58", 83062739, [-15397, -6451, -124], 58),
    ],
)
def test_real_captures(corpus, name, total, first_xyz, percent):
    lines = (corpus / f"captures/athena-{name}.txt").read_text().splitlines()
    notifications = [bytes.fromhex(line.split()[2]) for line in lines]
    blocks = [each for notification in notifications for each in split_blocks(notification)[0]]
    counts = unpack_counts(b"".join(data for tag, _, data in blocks if tag == 0x11))
    assert (counts[:4].tolist(), counts.sum()) == ([8192, 8192, 8191, 8191], total)
    decoder = fed(*notifications)
    _, moves = samples.merged(decoder.take(100))
    assert (moves.xyz_g[0] * 16384).tolist() == first_xyz
    assert (decoder.battery_percent, decoder.unread) == (percent, 0)
    assert decoder.quality < 0.2
