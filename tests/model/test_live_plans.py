"""What the devices and the profile make of a nap's plan."""

import pytest

from napterm.model.naps import Choices, make_plan, plan_with, with_choices
from napterm.model.sleeper import Profile

KEPT = Profile(limit_min=45, smart_wake=False, wake_window_min=15, tap_mode=True)


@pytest.mark.parametrize(
    ("kinds", "choices", "limit_min", "plain"),
    [
        ([], Choices(), 27, True),
        ([], Choices(limit_min=50), 50, True),
        ([], Choices(hold=True), 27, True),
        (["button"], Choices(check_ins=False), 27, True),
        (["button"], Choices(), 50, False),
        (["button"], Choices(hold=True), 50, False),
        ([], Choices(tap_mode=True), 50, False),
        (["hr"], Choices(), 50, False),
    ],
)
def test_with_nothing_to_tell_sleep_by_the_limit_allows_only_for_falling_asleep(
    kinds, choices, limit_min, plain
):
    plan = plan_with(kinds, choices, Profile(), 410)
    assert (plan.limit_s, plan.plain_timer) == (limit_min * 60, plain)


def settled(profile=KEPT, **choices):
    plan = make_plan(Choices(**choices), profile)
    return plan.limit_s / 60, plan.smart_wake, plan.wake_window_s / 60, plan.tap_mode


def test_the_profile_fills_in_and_a_choice_wins():
    assert settled() == (45, False, 15, True)
    chosen = settled(limit_min=60, smart_wake=True, wake_window_min=0, tap_mode=False)
    assert chosen == (60, True, 0, False)
    assert plan_with([], Choices(), Profile(limit_min=45), 600).limit_s == 45 * 60


def test_what_the_profile_keeps_lapses_where_it_does_not_fit():
    assert settled(nap_min=90) == (120, False, 15, True)
    assert settled(nap_min=10) == (45, False, 0, True)
    assert settled(detector="classic") == (45, False, 15, False)


@pytest.mark.parametrize("profile", [KEPT, Profile(detector="hrv", hold=True)])
@pytest.mark.parametrize(
    "choices", [Choices(90), Choices(tap_mode=True), Choices(check_ins=True), Choices(5, 8)]
)
def test_choices_that_are_kept_give_the_same_nap(profile, choices):
    assert make_plan(Choices(), with_choices(profile, choices)) == make_plan(choices, profile)
