"""A table's `tap` column, and the button of an exported nap."""

import numpy as np
import pytest

from napterm.errors import NaptermError
from napterm.model.samples import UP, Button, HeartRate, Taps
from napterm.recordings.read import read_recording


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "nap.csv").write_text(text)
        recording = read_recording(str(path))
        assert recording.warnings == []
        return {type(block): block for block in recording.blocks}

    return read


@pytest.mark.parametrize("none", ["0", ""])
def test_taps_alone_have_a_button_until_the_last_row(read, none):
    blocks = read(f"time_s,tap\n3,1\n10,{none}\n10,1\n22,{none}\n")
    assert blocks[Taps].time_s.tolist() == [3, 10]
    assert blocks[Button].time_s.tolist() == [0, 5, 10, 15, 20, 22]
    assert np.all(blocks[Button].state == UP)


def test_a_column_with_no_press_is_still_a_button(read):
    assert list(read("time_s,tap\n30,\n60,\n")) == [Button]


def test_taps_on_rows_of_their_own_leave_the_other_signal_as_it_was(read):
    blocks = read("time_s,bpm,tap\n1,60,\n2,61,\n2,,1\n2.5,,1\n3,62,\n")
    assert blocks[HeartRate].time_s.tolist() == [1, 2, 3]
    assert blocks[Taps].time_s.tolist() == [2, 2.5]


def test_an_empty_tap_column_does_not_hide_an_unreadable_signal(read):
    with pytest.raises(NaptermError, match="no number under 'bpm'"):
        read("time_s,bpm,tap\n1,a,\n2,b,\n3,c,\n")


def test_exported_taps_get_no_button_made_up(read):
    assert list(read("nap_time_s,tap,source\n3.5,1.0,\n70.0,1.0,\n")) == [Taps]


def test_an_exported_button_comes_back_as_it_was(read):
    button = read("nap_time_s,button_state,source\n0.0,0.0,b\n1.25,2.0,b\n90.0,1.0,b\n")[Button]
    assert (button.time_s.tolist(), button.state.tolist()) == ([0, 1.25, 90], [0, 2, 1])
