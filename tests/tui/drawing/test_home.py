"""The main screen at any size, with any sensors."""

from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from textual.geometry import Region

from napterm.model.devices import DeviceState
from napterm.model.status import Live
from napterm.tui.drawing.lines import width_of, wrapped
from napterm.tui.drawing.nap.home import home_pieces
from napterm.tui.view import View
from tests.tui.driving import LARGE, PHONE, USUAL, dashboard
from tests.tui.scripted import HEADSET, IDLE, LIVE, NOW_AT, READY, SLEEPING, SNOOZED, STRAP, WAITING

HEART_ONLY = Live(bpm=LIVE.bpm, heart_bpm=LIVE.heart_bpm, sleep_probability=(0.1, 0.5))
EEG_ONLY = replace(LIVE, bpm=None, heart_bpm=(), motion_g=())
BARELY = Live(heart_bpm=(None, 60), motion_g=(0,), band_names=("delta",), bands=((0.0,),))


def text_of(status, live, size):
    pieces = home_pieces(View(NOW_AT, status, live, heard=True), *size)
    return "\n".join("".join(text for text, _ in line) for _, lines in pieces for line in lines)


@pytest.mark.parametrize("size", [PHONE, USUAL, LARGE, (60, 45), (120, 20)])
def test_one_glance_holds_everything(size):
    text = text_of(SLEEPING, LIVE, size)
    for words in ("████", "Rings by 14:55", "monitoring", "asleep", "Heart 57", "58", "on back"):
        assert words in text
    for words in ("Bands", "Raw EEG", "┃", "lpha has faded"):
        assert words in text


def test_absent_sensors_give_up_their_room():
    view = View(NOW_AT, WAITING, HEART_ONLY, heard=True)
    assert sum(region.area for region, _ in home_pieces(view, 80, 22)) == 80 * 22
    text = text_of(WAITING, HEART_ONLY, USUAL)
    assert "Heart 57" in text
    assert not any(title in text for title in ("Motion", "Bands", "Raw EEG"))


@pytest.mark.parametrize("status", [SNOOZED, replace(WAITING, devices=())])
def test_no_detection_is_shown_where_none_goes_on(status):
    text = text_of(status, Live(), PHONE)
    assert "Detection off" in text
    assert "monitoring" not in text


def test_wide_letters_wrap_with_none_lost():
    lines = wrapped("午睡" * 30, "", 21, "! ")
    assert max(map(width_of, lines)) <= 21
    assert "".join(line[0][0][2:] for line in lines) == "午睡" * 30


def test_a_sensor_that_is_away_takes_one_line_while_another_works():
    away = replace(STRAP, state=DeviceState.RECONNECTING, problem="Wet its electrodes.")
    assert "Wet its" in text_of(replace(WAITING, devices=(away,)), Live(), USUAL)
    text = text_of(replace(WAITING, devices=(away, HEADSET)), EEG_ONLY, USUAL)
    assert "is reconnecting" in text
    assert "Wet its" not in text


@settings(max_examples=200)
@given(
    st.sampled_from([IDLE, READY, WAITING, SLEEPING, SNOOZED, replace(WAITING, devices=())]),
    st.sampled_from([Live(), LIVE, HEART_ONLY, EEG_ONLY, BARELY]),
    st.sampled_from([(), ("No sound can be played. " * 5,)]),
    st.integers(1, 170),
    st.integers(1, 60),
)
def test_panels_keep_to_their_own_room(status, live, warnings, width, height):
    view = View(NOW_AT, replace(status, warnings=warnings), live, heard=True)
    pieces = [piece for piece in home_pieces(view, width, height) if piece[0].area]
    assert all(Region(0, 0, width, height).contains_region(region) for region, _ in pieces)
    assert not any(one.overlaps(other) for (one, _), (other, _) in combinations(pieces, 2))
    if width >= PHONE[0] and height >= PHONE[1] - 2:
        for region, lines in pieces:
            assert len(lines) <= region.height
            assert all(width_of(line) <= region.width for line in lines)


@pytest.mark.usefixtures("greeted")
async def test_a_resize_gives_the_same_screen_as_a_start_at_that_size():
    async with dashboard(SLEEPING, PHONE) as user:
        wanted = user.screen
        for size in (LARGE, (3, 2), PHONE):
            await user.pilot.resize_terminal(*size)
            await user.until(lambda size=size: user.app.screen.size == size)
        await user.until(lambda: user.screen == wanted)


def test_the_countdown_stands_still_while_the_user_is_awake_again():
    paused = replace(SLEEPING, nap=replace(SLEEPING.nap, paused=True))
    text = text_of(paused, LIVE, PHONE)
    assert "Awake again" in text
    assert text == text_of(replace(paused, alarm_in_s=835), LIVE, PHONE)


def test_a_guess_is_called_one():
    guess = replace(WAITING, devices=(), nap=replace(WAITING.nap, guessing=True, slept_s=300))
    assert "the count is a guess" in text_of(guess, Live(), PHONE)
