"""Keys do what a tired person means by them."""

from dataclasses import replace

import pytest

from napterm.control.requests import Snooze, Start, Stop, Up
from napterm.model.devices import DeviceState
from napterm.model.naps import Choices
from napterm.model.sleeper import Profile
from napterm.store.store import Store
from napterm.tui import app, keys
from napterm.tui.screens import main
from napterm.tui.view import View
from tests.tui.driving import PHONE, dashboard
from tests.tui.scripted import (
    IDLE,
    NOW_AT,
    RATING,
    READY,
    RINGING,
    SLEEPING,
    SNOOZED,
    STRAP,
    WAITING,
)


def on_top(user):
    return type(user.app.screen).__name__


def test_s_starts_a_nap_on_every_screen_but_the_alarm():
    meanings = {
        (screen, binding.action)
        for screen, bindings in keys._KEYS.items()
        for binding in bindings
        if "s" in binding.key.split(",") and binding.action != "app.start"
    }
    assert meanings == {("alarm", "snooze")}


async def test_s_starts_a_nap_from_the_rating_prompt_unless_it_was_meant_as_a_snooze(monkeypatch):
    monkeypatch.setattr(app, "SNOOZE_REFLEX_S", 1e9)
    async with dashboard(RINGING, PHONE) as user:
        await user.sees("Wake up.")
        await user.send(b"S ")
        user.engine.set(RATING)
        await user.until(lambda: on_top(user) == "RatingScreen")
        await user.press("s")
        await user.asked(Snooze())
        assert "not snoozed" in user.app.said[-1]
        await user.press("s")
        await user.asked(Snooze(), Start(Choices()))
        await user.until(lambda: on_top(user) == "MainScreen")


async def test_every_key_at_the_alarm_answers_and_enter_only_confirms_a_snooze(monkeypatch):
    monkeypatch.setattr(app, "SNOOZE_REFLEX_S", 1e9)
    async with dashboard(RINGING, PHONE) as user:
        await user.sees("Wake up.")
        await user.press("escape")
        await user.sees("To stop it, press Enter.")
        await user.press("u", "s")
        user.engine.set(SNOOZED)
        await user.until(lambda: on_top(user) == "MainScreen")
        await user.press("enter")
        assert user.app.said[-1].startswith("Snoozed.")
        monkeypatch.setattr(app, "SNOOZE_REFLEX_S", 0)
        await user.press("enter")
        await user.asked(Up(), Snooze(), Stop())


async def test_quick_digits_are_one_number_and_a_notice_stays_on_its_screen(monkeypatch):
    monkeypatch.setattr(main, "NEXT_DIGIT_S", 1e9)
    async with dashboard(IDLE, PHONE) as user:
        await user.send(b"15")
        await user.sees("15-minute nap")
        monkeypatch.setattr(main, "NEXT_DIGIT_S", 0)
        await user.press("3", "5")
        assert user.app.view.choices.nap_min == 30
        assert len(user.app._notifications) == 1
        await user.press("o")
        assert not user.app._notifications
        user.engine.set(replace(WAITING, devices=()))
        await user.until(lambda: on_top(user) == "MainScreen")
        await user.press("a")
        assert "14:55, asleep or not" in user.app.said[-1]


async def test_getting_up_asks_first_and_a_question_goes_with_its_nap():
    async with dashboard(SLEEPING, PHONE) as user:
        await user.press("u", "u", "enter", "s")
        assert (on_top(user), user.engine.requests) == ("Confirm", [])
        await user.press("y", "c")
        user.engine.set(READY)
        await user.until(lambda: on_top(user) == "MainScreen")
        await user.asked(Up())


async def test_options_are_kept_in_the_profile_and_a_wake_by_time_lapses():
    async with dashboard(READY) as user:
        await user.press("o", "w", "t", "b")
        await user.type("2:45")
        await user.sees("by 14:45, in 25 min")
        await user.press("k")
        await user.until(lambda: user.app.said)
        user.app.dashboard.clock = lambda: NOW_AT + 26 * 60
        await user.press("s")
        await user.asked(Start(Choices()))
    with Store.open() as store:
        assert store.profile() == Profile(smart_wake=False, tap_mode=True)


@pytest.mark.parametrize(
    ("devices", "latest"),
    [((), "14:46"), ((replace(STRAP, state=DeviceState.CONNECTING),), "15:10")],
)
def test_the_latest_ring_is_known_before_the_start(devices, latest):
    assert View(NOW_AT, replace(IDLE, devices=devices), latency_s=360).latest_ring() == latest
