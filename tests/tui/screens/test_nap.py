"""A nap from its start to its rating, by keys."""

from dataclasses import replace

import pytest

from napterm.control.requests import Awake, Rate, Snooze, Start, Stop, Tap
from napterm.model.estimate import CheckIn
from napterm.model.naps import Choices, Rating, Verdict
from napterm.tui import app, link
from napterm.tui.crash import report_crash
from napterm.tui.drawing.nap.outcome import parting_words
from napterm.tui.keys import label
from napterm.tui.screens import main
from napterm.tui.widgets.footer import screen_keys
from tests.tui.driving import PHONE, dashboard
from tests.tui.scripted import IDLE, NAP, RATING, READY, RINGING, SLEEPING, SNOOZED, WAITING

RUBBISH = (
    b"\x1b",
    b"\xff\xfe\r",
    b"\x1b[\r",
    b"\x1b[<35;10;5M",
    b"\x1b[200~\r\x1b[201~",
    b"\x1b[200~cy\r",
    b"cy\r",
    b"s\r\r",
    b"\x00c\x80y",
)


async def test_one_key_starts_a_nap_of_the_chosen_length():
    async with dashboard(READY) as user:
        await user.press("s", "3", "+")
        await user.sees("wake you by 15:21")
        await user.press("s")
        await user.asked(Start(Choices()), Start(Choices(nap_min=31)))


async def test_options_refuse_nonsense_and_reach_the_engine():
    async with dashboard(READY, PHONE) as user:
        await user.press("o", "b")
        await user.type("25:00")
        await user.sees("not a time of day")
        await user.press("escape", "b")
        await user.type("14:45")
        await user.press("w", "t")
        await user.sees("rings by 14:45")
        await user.press("s")
        await user.asked(Start(Choices(limit_min=25, smart_wake=False, tap_mode=True)))


async def test_a_refusal_is_shown():
    async with dashboard(READY) as user:
        user.engine.refusal = "A nap is [already] running."
        await user.press("s")
        await user.until(lambda: user.app.said == ["A nap is [already] running."])


async def test_cancelling_asks_first_and_only_y_agrees():
    async with dashboard(WAITING) as user:
        await user.press("c", "enter", "c", "escape", "c", "n", "space", "a")
        await user.asked(Awake())
        await user.press("c", "y")
        await user.asked(Awake(), Stop())


async def test_an_open_question_cannot_dismiss_the_alarm():
    async with dashboard(SLEEPING) as user:
        await user.press("c")
        user.engine.set(RINGING)
        await user.sees("Wake up.")
        await user.press("y", "s")
        await user.asked(Snooze())


@pytest.mark.parametrize(
    ("status", "key", "wanted"), [(WAITING, "a", Awake), (RINGING, "s", Snooze)]
)
async def test_rubbish_does_nothing(status, key, wanted):
    async with dashboard(status) as user:
        for burst in RUBBISH:
            await user.send(burst)
        await user.press(key)
        await user.asked(wanted())


async def test_the_alarm_breaks_through_the_night_view_and_is_snoozed_then_dismissed():
    async with dashboard(SLEEPING, PHONE) as user:
        await user.press("n")
        assert not user.app.bells
        user.engine.set(RINGING)
        await user.sees("About 20 min of sleep")
        assert user.app.bells
        await user.press("space", "s")
        user.engine.set(SNOOZED)
        await user.sees("Snoozing")
        await user.press("enter")
        await user.asked(Snooze(), Stop())


async def test_a_nap_left_alone_dims_and_the_waking_key_does_nothing_else(monkeypatch):
    async with dashboard(WAITING) as user:
        with monkeypatch.context() as patch:
            patch.setattr(app, "NIGHT_AFTER_S", 0)
            await user.sees("Any key wakes")
        await user.until(lambda: user.engine.watches[-1] is False)  # no charts are sent
        await user.press("a")
        await user.sees("to come")
        await user.until(lambda: user.engine.watches[-1] is True)
        assert user.engine.requests == []


async def test_taps_leave_the_screen_dark():
    async with dashboard(replace(WAITING, nap=replace(NAP, tap_mode=True))) as user:
        await user.press("n", "space", "space")
        await user.asked(Tap(), Tap())
        assert "Space taps" in user.words


async def test_space_answers_a_check_in():
    nap = replace(NAP, asks=True, check_ins=(CheckIn(895),))
    async with dashboard(replace(WAITING, nap=nap), PHONE) as user:
        await user.sees("Still awake? Press Space")
        await user.press("n")
        await user.sees("Still awake?")
        await user.press("space")
        await user.asked(Tap())


async def test_space_answers_are_you_up_only_while_it_asks():
    async with dashboard(replace(RATING, up_check_in_s=60)) as user:
        await user.sees("Was it right")
        await user.press("space")
        user.engine.set(replace(RATING, up_check_in_s=0))
        await user.sees("Are you up? Press Space")
        await user.press("space")
        await user.asked(Tap())


async def test_check_ins_and_holding_replace_each_other():
    async with dashboard(READY) as user:
        await user.press("o", "d", "h", "c")
        await user.sees("Check-ins on h Hold the button off")
        await user.press("s")
        await user.asked(Start(Choices(check_ins=True)))


async def test_one_key_rates_and_the_extras_add_to_it():
    async with dashboard(RATING, PHONE) as user:
        await user.sees("Was it right")
        user.engine.message = "It will wait a minute longer."
        await user.press("enter", "e")  # the Enter is left over from the alarm
        user.engine.set(READY)
        await user.sees("It will wait a minute longer.")
        await user.press("4", "w")
        await user.type("99")
        await user.sees("The nap ended at 14:19")
        await user.press("escape", "w")
        await user.type("12")
        early = Rating(Verdict.TOO_EARLY)
        await user.asked(
            Rate(early),
            Rate(replace(early, refreshed=4)),
            Rate(replace(early, refreshed=4, onset_s=720)),
        )
        await user.press("enter")
        await user.sees("No alarm is set")


async def test_an_enter_too_many_starts_no_nap(monkeypatch):
    monkeypatch.setattr(main, "LEFT_OVER_S", 1e9)
    async with dashboard(READY) as user:
        await user.press("enter", "?", "enter")
        await user.sees("No alarm is set")
        await user.press("enter", "1", "s")
        await user.asked(Start(Choices()), Start(Choices(nap_min=10)))


async def test_the_alarm_says_why_keys_were_ignored():
    async with dashboard(RINGING, PHONE) as user:
        await user.sees("Wake up.")
        await user.send(b"\r\r")
        await user.sees("press one key")
        assert user.engine.requests == []


async def test_a_warning_that_is_cut_short_can_be_read_in_the_help():
    warning = "No sound can be played, so the [red]alarm may not wake you. Plug in a speaker."
    async with dashboard(replace(WAITING, warnings=(warning,)), PHONE) as user:
        await user.sees("? more")
        await user.press("?")
        await user.sees("[red]alarm may not wake you. Plug in a speaker.")


async def test_a_rating_can_be_skipped():
    async with dashboard(RATING) as user:
        await user.sees("Was it right")
        await user.press("escape")
        await user.asked(Rate())
        await user.sees("No alarm is set")


async def test_screens_follow_what_another_dashboard_does():
    async with dashboard(RINGING) as user:
        await user.sees("Wake up.")
        user.engine.set(RATING)
        await user.sees("Was it right")
        user.engine.set(READY)
        await user.sees("No alarm is set")
        assert user.engine.requests == []


async def test_quitting_leaves_the_nap_running_and_says_so():
    async with dashboard(SLEEPING) as user:
        await user.press("q")
    assert user.app.return_code == 0
    assert user.engine.requests == []
    assert "still running.\nIt rings at about 14:34" in parting_words(user.app.view)
    assert parting_words(replace(user.app.view, status=IDLE)) is None


async def test_it_reconnects_when_the_engine_restarts(monkeypatch):
    monkeypatch.setattr(link, "_FIRST_RETRY_S", 0.01)
    async with dashboard(SLEEPING) as user:
        user.engine.set(None)
        await user.sees("Reconnecting")
        assert "may not ring" in parting_words(user.app.view)
        user.engine.set(replace(SLEEPING, engine_pid=2))
        await user.until(lambda: user.app.said == ["The engine has restarted."])
        assert "Reconnecting" not in user.words


async def test_with_no_engine_the_terminal_rings_by_itself():
    async with dashboard(replace(SLEEPING, alarm_in_s=0.001)) as user:
        user.engine.set(None)
        await user.sees("Wake up.")
        assert user.app.bells


async def test_help_and_palette_offer_the_keys_that_apply():
    async with dashboard(WAITING, (80, 40)) as user:
        keys = [key for key, applies in screen_keys(user.app.screen) if applies]
        await user.press("?")
        assert all(f"{label(key)} {key.tooltip}" in user.words for key in keys)
        await user.press("escape", ":")
        assert "Cancel the nap" in user.words
        assert "Start a nap" not in user.words
        await user.type("still")
        await user.asked(Awake())


def test_a_crash_goes_to_the_private_log(home):
    try:
        raise ValueError("no \x1b[2J room")
    except ValueError as error:
        words = report_crash(error)
    log = home / "napterm.log"
    assert words.isprintable()
    assert str(log) in words
    assert "Traceback" in log.read_text()
    assert log.stat().st_mode & 0o077 == 0


async def test_a_long_nap_is_warned_off_smart_wake_and_takes_a_wake_window():
    async with dashboard(READY) as user:
        await user.press("9", "o", "w")
        await user.sees("first deep sleep")
        await user.press("e")
        await user.type("90")
        await user.sees("must be shorter")
        await user.press("escape", "e")
        await user.type("30")
        await user.press("s")
        await user.asked(Start(Choices(90, smart_wake=True, wake_window_min=30)))


async def test_a_wake_window_lapses_when_the_nap_gets_too_short_for_it():
    async with dashboard(READY) as user:
        await user.press("o", "e")
        await user.type("15")
        await user.press("escape", "1", "s")
        await user.asked(Start(Choices(10)))
