import numpy as np

from napterm.protocols.thinkgear_packets import raw_packets


def test_a_thinkgear_capture_with_damage(read):
    recording = read(b"noise" + raw_packets(np.arange(1024, dtype=np.int16)))
    assert (recording.counts["eeg"], recording.duration_s) == (1024, 2)
    assert "skipped 5 bytes" in recording.warnings[0]
