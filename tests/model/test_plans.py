import math

import pytest

from napterm.device_kinds import parse_device
from napterm.errors import UsageError
from napterm.model.naps import Choices, make_plan
from napterm.model.sleeper import Profile
from napterm.wording import duration, plain


@pytest.mark.parametrize(
    ("nap_min", "limit_s", "smart_wake"), [(None, 3300, True), (45, 4500, True), (90, 7200, False)]
)
def test_the_limit_and_smart_wake_follow_the_nap_length(nap_min, limit_s, smart_wake):
    plan = make_plan(Choices(nap_min), Profile(nap_min=25))
    assert (plan.limit_s, plan.smart_wake) == (limit_s, smart_wake)


@pytest.mark.parametrize(
    ("nap_min", "window_min", "window_s"),
    [(45, None, 0), (46, None, 1200), (90, 0, 0), (20, 5, 300)],
)
def test_only_a_long_nap_has_a_wake_window_unasked(nap_min, window_min, window_s):
    plan = make_plan(Choices(nap_min, wake_window_min=window_min), Profile())
    assert plan.wake_window_s == window_s


def test_tap_mode_uses_the_detector_that_reads_taps():
    assert make_plan(Choices(tap_mode=True), Profile(detector="hrv")).detector == "fusion"


@pytest.mark.parametrize(
    "choices",
    [
        Choices(nap_min=0),
        Choices(limit_min=math.nan),
        Choices(nap_min=1441),
        Choices(wake_window_min=20),
        Choices(wake_window_min=-1),
        Choices(wake_window_min=math.nan),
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


@pytest.mark.parametrize(("text", "cure"), [("/dev/ttyUSB0", "kind and address"), ("hr:", "scan")])
def test_a_malformed_device_gets_its_cure(text, cure):
    with pytest.raises(UsageError, match=cure):
        parse_device(text)


def test_users_text_cannot_command_a_terminal():
    assert plain("Zoë\x1b[2J\u202e\udcff") == "Zoë?[2J??"


def test_durations():
    assert [duration(s) for s in (-1, 59.6, 3723)] == ["0:00", "1:00", "1:02:03"]
