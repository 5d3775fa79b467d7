import pytest

from napterm.model.durations import read_minutes


def test_lengths_are_read_as_people_write_them():
    meant = {"20": 20, "20m": 20, "20 Minutes": 20, "0,5": 0.5, "90s": 1.5, "2m30s": 2.5}
    meant |= {"1h": 60, "1h30": 90, "1h 30min": 90, "1.5h": 90, "1e1": 10}
    assert {text: read_minutes(text) for text in meant} == meant


@pytest.mark.parametrize("text", ["", "h", "1:30", "20 30", "30m1h", "2m30", "1,000", "20ms"])
def test_what_could_mean_two_things_is_refused(text):
    with pytest.raises(ValueError, match="convert"):
        read_minutes(text)
