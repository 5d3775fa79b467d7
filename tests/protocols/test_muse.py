import numpy as np
import pytest

from napterm.model import samples
from napterm.protocols.muse import CLIP_UV, ELECTRODES, Channel, MuseDecoder, unpack_counts

LEVELS = {Channel.AF7: 2148, Channel.TP10: 2048, Channel.AF8: 2048, Channel.TP9: 2088}


def send(decoder, counter, levels=LEVELS, electrodes=ELECTRODES):
    for electrode in electrodes:
        body = (levels[electrode] * 0x1001).to_bytes(3) * 6
        decoder.feed(electrode, (counter % 0x10000).to_bytes(2) + body)


def test_unpacks_the_vector_from_muse_js():
    packed = bytes.fromhex("57 21 C0 52 49 06 6A F2 31 40 58 99 80 42 FE 2C 77 9D")
    expected = [1394, 448, 1316, 2310, 1711, 561, 1029, 2201, 2052, 766, 711, 1949]
    assert unpack_counts(packed).tolist() == expected


def test_reads_the_accelerometer():
    decoder = MuseDecoder("x")
    decoder.feed(Channel.MOTION, bytes.fromhex("526D 0DB20D9D3C73 12050D493C35 11B711E33C8F"))
    (motion,) = decoder.take(1)
    assert motion.xyz_g[0] == pytest.approx([0.2140, 0.2127, 0.9445], abs=1e-4)
    assert np.diff(motion.time_s) == pytest.approx(1 / 52)


def test_runs_join_over_the_counters_wrap_and_part_where_a_packet_is_lost():
    decoder = MuseDecoder("x")
    blocks = []
    for counter in range(65530, 65545):
        send(decoder, counter, electrodes=ELECTRODES[counter == 65540 :])
        if counter % 3 == 0:
            blocks += decoder.take((counter - 65530) * 12 / 256 + 0.01 * (counter % 7))
    first, second = samples.merged(blocks)
    assert (len(first.microvolts), len(second.microvolts)) == (120, 48)
    assert second.start_s - first.start_s == pytest.approx(11 * 12 / 256)
    assert set(first.microvolts) == {100 * 0.48828125}


def test_a_saturated_electrode_shows_as_clipping_until_the_other_pair_takes_over():
    decoder = MuseDecoder("x")
    values = []
    for counter in range(100):
        send(decoder, counter, {**LEVELS, Channel.TP10: 4095})
        values.append(decoder.take(counter * 12 / 256)[0].microvolts[0])
    assert (values[0], values[-1]) == (-CLIP_UV, -40 * 0.48828125)
    assert decoder.quality == 1
