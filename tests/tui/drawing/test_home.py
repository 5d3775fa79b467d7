"""The main screen at any size, with any sensors."""

import re
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from textual.geometry import Region

from napterm.model.devices import DeviceState
from napterm.model.estimate import Answer, CheckIn
from napterm.model.naps import NapRecord, Outcome, Plan
from napterm.model.sleeper import Sleeper
from napterm.model.status import Live
from napterm.model.story import Story
from napterm.tui.drawing.lines import width_of, wrapped
from napterm.tui.drawing.nap.details import detail_pieces
from napterm.tui.drawing.nap.home import home_pieces
from napterm.tui.drawing.nap.layout import assembled
from napterm.tui.view import View
from tests.tui.driving import LARGE, PHONE, USUAL, dashboard
from tests.tui.scripted import (
    HEADSET,
    IDLE,
    LIVE,
    NOW_AT,
    READY,
    SLEEPING,
    SNOOZED,
    STORY,
    STRAP,
    WAITING,
)

HEART_ONLY = Live(
    LIVE.bpm, LIVE.heart_bpm, story=Story(sleep=STORY.sleep, heart_bpm=STORY.heart_bpm)
)
EEG_ONLY = replace(LIVE, bpm=None, heart_bpm=(), motion_g=())
BARELY = Live(
    heart_bpm=(None, 60),
    motion_g=(0,),
    band_names=("delta",),
    bands=((0.0,),),
    story=Story(sleep=(0.0,), heart_bpm=(None, 60), spectrum=("", "0" * 20)),
)
PLAIN = replace(WAITING, devices=())
TONES = (CheckIn(150, Answer.ANSWERED), CheckIn(600, Answer.MISSED))
BY_BUTTON = replace(SLEEPING, devices=(), nap=replace(SLEEPING.nap, asks=True, check_ins=TONES))
LAST = NapRecord(
    "u", NOW_AT - 3600, 0, Plan(), Sleeper(), Outcome(onset_s=420, alarm_s=1620, slept_s=1200)
)
SIZES = [PHONE, USUAL, LARGE, (60, 45), (120, 20)]


def lines_of(status, live, size, draw=home_pieces, at=NOW_AT, **more):
    view = View(at, status, live, heard=True, **{"shades": True} | more)
    return assembled(draw(view, *size), size[1])


def text_of(*scene, **more):
    return "\n".join("".join(text for text, _ in line) for line in lines_of(*scene, **more))


@pytest.mark.parametrize("size", SIZES)
def test_one_glance_tells_the_story_in_plain_words(size):
    text = text_of(SLEEPING, LIVE, size)
    for words in ("Asleep since about 14:14", "Rings about 14:34", "14:55 at the latest"):
        assert words in text
    for words in ("minutes of sleep", "brain", "heart", "breath", "motion", "now", "alarm"):
        assert words in text
    assert not re.search("(?i)onset|fusion|rmssd|limit", text)


@pytest.mark.parametrize("size", [USUAL, LARGE])
def test_the_details_hold_the_technical_values_and_every_live_chart(size):
    text = text_of(SLEEPING, LIVE, size, detail_pieces)
    for words in ("Onset", "fusion", "RMSSD", "Heart 57", "on back", "Bands", "Raw EEG"):
        assert words in text


def test_marks_and_lanes_share_one_axis():
    rows = text_of(BY_BUTTON, Live(story=Story(sleep=(0.0,) * 18 + (1.0,) * 12)), LARGE).split("\n")
    rule, tones = (next(row for row in rows if sign in row) for sign in ("●─", "tones  "))
    began, asleep, now, alarm = (mark.start() for mark in re.finditer("●", rule))
    cell_s = 900 / (now - began)
    assert (asleep - began) * cell_s == pytest.approx(545, abs=cell_s)
    assert (alarm - began) * cell_s == pytest.approx(1745, abs=2 * cell_s)
    assert (tones.index("✓") - began) * cell_s == pytest.approx(150, abs=cell_s)
    assert (tones.index("z") - began) * cell_s == pytest.approx(600, abs=cell_s)
    filled = next(row for row in rows if "sleep to come" in row)
    assert filled.index("█") == pytest.approx(asleep, abs=2)


def test_alpha_is_seen_to_fade():
    row = next(
        row for row in text_of(SLEEPING, LIVE, LARGE, shades=False).split("\n") if "alpha " in row
    )
    shades = re.sub("[^░▒▓█]", "", row)
    assert set(shades[:20]) <= set("▓█")
    assert set(shades[-3:]) <= set("░▒")


def test_absent_sensors_give_up_their_room():
    text = text_of(WAITING, HEART_ONLY, (100, 28))
    assert "Heart 57" in text
    assert not any(title in text for title in ("motion", "brain", "breath", "Bands", "Raw EEG"))


@pytest.mark.parametrize("size", SIZES)
def test_with_nothing_at_all_it_is_a_timer_with_no_empty_lane(size):
    text = text_of(PLAIN, Live(), size)
    assert "Rings at 14:55" in text
    assert "until the alarm" in text
    assert not re.search("(?m)^ *sleep ", text)


@pytest.mark.parametrize("size", SIZES)
def test_the_idle_screen_cannot_be_taken_for_a_nap(size):
    text = text_of(READY, LIVE, size, last_nap=LAST)
    for words in ("No alarm is set", "Press s to start a 20-minute nap", "20 min of sleep"):
        assert words in text
    assert "Rings" not in text


def test_a_second_changes_nothing_of_the_story():
    nap = replace(SLEEPING.nap, elapsed_s=901, slept_s=356)
    later = replace(SLEEPING, nap=nap, alarm_in_s=844, limit_in_s=2099)
    assert lines_of(later, LIVE, LARGE, at=NOW_AT + 1)[8:] == lines_of(SLEEPING, LIVE, LARGE)[8:]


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


@settings(max_examples=150)
@given(
    st.sampled_from([IDLE, READY, WAITING, SLEEPING, SNOOZED, PLAIN, BY_BUTTON]),
    st.sampled_from([Live(), LIVE, HEART_ONLY, EEG_ONLY, BARELY]),
    st.sampled_from([(), ("No sound can be played. " * 5,)]),
    st.sampled_from([home_pieces, home_pieces, detail_pieces]),
    st.booleans(),
    st.tuples(st.integers(1, 170), st.integers(1, 60)),
)
def test_panels_keep_to_their_own_room(status, live, warnings, draw, shades, size):
    status, (width, height) = replace(status, warnings=warnings), size
    view = View(NOW_AT, status, live, heard=True, shades=shades, last_nap=LAST)
    pieces = [piece for piece in draw(view, width, height) if piece[0].area]
    assert all(Region(0, 0, width, height).contains_region(region) for region, _ in pieces)
    assert not any(one.overlaps(other) for (one, _), (other, _) in combinations(pieces, 2))
    if width >= PHONE[0] and height >= PHONE[1] - 2:
        for region, lines in pieces:
            assert len(lines) <= region.height
            assert all(width_of(line) <= region.width for line in lines)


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


@pytest.mark.parametrize(
    ("status", "wake_by", "wanted"),
    [
        (IDLE, None, ["at 14:50, in 30 min", "10 min to fall asleep, then your 20"]),
        (IDLE, "16:00", ["in 100 min", "rings at 16:00, not after 20 min", "press o, then b"]),
        (READY, "2:10", ["in 11 h 50", "! 02:10 is 11 h 50 away"]),
    ],
)
def test_the_idle_screen_says_when_it_would_ring_and_why(status, wake_by, wanted):
    text = " ".join(text_of(status, Live(), (40, 18), wake_by=wake_by).split())
    assert [words for words in wanted if words not in text] == []


def test_a_count_that_was_never_sure_counts_down_to_the_alarm():
    unsure = replace(WAITING, alarm_in_s=400, nap=replace(WAITING.nap, nap_s=60, slept_s=240))
    text = text_of(unsure, HEART_ONLY, USUAL)
    assert all(words in text for words in ("minutes", "until the alarm", "Not sure"))


def test_a_short_nap_is_named_in_its_lane():
    short = replace(WAITING, nap=replace(WAITING.nap, nap_s=60, elapsed_s=5))
    assert " nap " in text_of(short, Live(), PHONE)
