import time
from datetime import datetime

import pytest

from napterm.control.deadline import minutes_until
from napterm.errors import UsageError


@pytest.fixture
def central_europe(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("central_europe")
@pytest.mark.parametrize(
    ("now", "by", "minutes"),
    [
        ("2027-01-05T13:50:30+01:00", "14:30", 39.5),
        ("2027-01-05T13:50:00+01:00", "2:30PM", 40),
        ("2027-01-05T13:50:00+01:00", "3pm", 70),
        ("2027-01-05T14:00:00+01:00", "2:30", 30),
        ("2027-01-05T14:00:00+01:00", "02:30", 750),
        ("2027-01-05T14:00:00+01:00", "2:30 a.m.", 750),
        ("2027-01-05T14:00:00+01:00", "15", 60),
        ("2027-01-05T18:00:00+01:00", "7", 60),
        ("2027-01-05T23:00:00+01:00", "7", 480),
        ("2027-01-05T23:50:00+01:00", "12:10", 20),
        ("2027-01-05T11:50:00+01:00", "0:10", 740),
        ("2027-01-05T23:50:00+01:00", "12:10am", 20),
        ("2027-03-28T01:40:00+01:00", "03:10", 30),  # an hour is skipped on the way
        ("2027-03-28T01:40:00+01:00", "02:30", 20),  # that time never comes
        ("2027-10-31T02:10:00+02:00", "02:30", 20),  # it comes twice
        ("2027-10-31T02:40:00+02:00", "02:30", 50),
        ("2027-10-31T01:40:00+02:00", "03:10", 150),
    ],
)
def test_a_time_of_day_becomes_the_minutes_that_really_pass(now, by, minutes):
    assert minutes_until(by, datetime.fromisoformat(now).timestamp()) == minutes


@pytest.mark.parametrize("text", ["", "24", "24:00", "14:60", "13pm", "soon"])
def test_what_is_no_time_of_day_is_refused(text):
    with pytest.raises(UsageError, match="14:30"):
        minutes_until(text, 0)
