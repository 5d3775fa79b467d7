import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from napterm.model import samples
from napterm.model.samples import Eeg, HeartRate


def eeg(start_s, count):
    return Eeg(start_s, 512.0, np.arange(count, dtype=np.float32))


@given(st.lists(st.floats(-1, 5), max_size=6))
def test_pieces_of_eeg_merge_into_the_whole(cuts):
    pieces, rest = [], eeg(0.1, 2048)
    for cut_s in sorted(cuts):
        piece, rest = samples.split(rest, cut_s)
        pieces.append(piece)
    (whole,) = samples.merged([*pieces, rest])
    assert whole.start_s == 0.1
    assert whole.microvolts.tolist() == list(range(2048))


def test_a_gap_in_eeg_keeps_its_runs_apart():
    assert [run.start_s for run in samples.merged([eeg(0, 512), eeg(1.5, 512)])] == [0, 1.5]


def test_merging_orders_times_and_keeps_sources_apart():
    def pulse(time_s, source):
        return HeartRate(np.array([time_s]), np.array([60 + time_s]), source)

    strap, watch = samples.merged([pulse(2.0, "strap"), pulse(0.0, "watch"), pulse(1.0, "strap")])
    assert (strap.bpm.tolist(), watch.bpm.tolist()) == ([61, 62], [60])


def test_a_sample_on_the_boundary_is_due():
    due, later = samples.take([eeg(0, 1024)], 1.0)
    assert (samples.size(due[0]), samples.first_s(later[0])) == (513, 513 / 512)
