import math
import time
from datetime import datetime

import pytest

from napterm.control.deadline import minutes_until
from napterm.errors import UsageError
from napterm.model.devices import parse_device
from napterm.model.naps import Choices, make_plan
from napterm.model.sleeper import Profile
from napterm.wording import duration, plain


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


@pytest.mark.parametrize("text", ["", "14", "24:00", "14:60", "13pm", "soon"])
def test_what_is_no_time_of_day_is_refused(text):
    with pytest.raises(UsageError, match="14:30"):
        minutes_until(text, 0)


@pytest.mark.parametrize(
    ("nap_min", "limit_s", "smart_wake"), [(None, 3300, True), (45, 4500, True), (90, 7200, False)]
)
def test_the_limit_and_smart_wake_follow_the_nap_length(nap_min, limit_s, smart_wake):
    plan = make_plan(Choices(nap_min), Profile(nap_min=25))
    assert (plan.limit_s, plan.smart_wake) == (limit_s, smart_wake)


def test_tap_mode_uses_the_detector_that_reads_taps():
    assert make_plan(Choices(tap_mode=True), Profile(detector="hrv")).detector == "fusion"


@pytest.mark.parametrize(
    "choices",
    [
        Choices(nap_min=0),
        Choices(limit_min=math.nan),
        Choices(nap_min=1441),
        Choices(detector="guess"),
        Choices(wake_rule="guess"),
        Choices(detector="classic", tap_mode=True),
    ],
)
def test_impossible_choices_are_refused(choices):
    with pytest.raises(UsageError):
        make_plan(choices, Profile())


def test_a_bluetooth_address_has_one_spelling():
    assert str(parse_device("HR:aa:bb:cc:dd:ee:0f")) == "hr:AA:BB:CC:DD:EE:0F"


@pytest.mark.parametrize(("text", "cure"), [("/dev/ttyUSB0", "KIND:ADDRESS"), ("hr:", "scan")])
def test_a_malformed_device_gets_its_cure(text, cure):
    with pytest.raises(UsageError, match=cure):
        parse_device(text)


def test_users_text_cannot_command_a_terminal():
    assert plain("Zoë\x1b[2J\u202e\udcff") == "Zoë?[2J??"


def test_durations():
    assert [duration(s) for s in (-1, 59.6, 3723)] == ["0:00", "1:00", "1:02:03"]
