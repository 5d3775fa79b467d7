from dataclasses import replace

from napterm.control.requests import Rate
from napterm.model.naps import Ending, Rating, Verdict
from napterm.model.status import Live
from napterm.model.story import Story
from tests.stored import add_sensed_nap
from tests.tui.driving import PHONE, dashboard
from tests.tui.screens.test_stored import idle, press
from tests.tui.scripted import RATING, READY

# It began at 13:50:50, and sleep was found at 13:59:55.
STORY = Story(sleep=(0.0,) * 18 + (0.9,) * 40, heart_bpm=(66.0,) * 18 + (58.0,) * 40)
LEFT, RIGHT, UP, DOWN = (b"\x1b[%c" % letter for letter in b"DCAB")


async def test_the_arrows_move_a_mark_that_is_stored_as_shown():
    async with dashboard(RATING, PHONE) as user:
        user.engine.live = Live(story=STORY)
        user.engine.set(RATING)
        await user.sees("heart")
        await user.press("a", "l")
        await user.sees("Saved: you fell asleep at 14:00.")
        assert user.engine.requests[-1] == Rate(Rating(Verdict.ACCURATE, 550))
        user.engine.live = Live()
        user.engine.set(READY)
        await user.send(UP + RIGHT + LEFT)
        await user.sees("Saved: you fell asleep at 14:05.")
        assert user.engine.requests[-1] == Rate(Rating(None, 850))
        assert all(words in user.screen for words in ("heart", "┃", "you say"))
        await user.send(DOWN * 5)
        await user.sees("Saved: you fell asleep at 13:50.")
        assert user.engine.requests[-1] == Rate(Rating(None, 0))
        await user.press("e")
        await user.until(lambda: user.engine.requests[-1] == Rate(Rating(Verdict.TOO_EARLY)))


async def test_a_plain_timer_asks_only_when_and_how_refreshed():
    nap = replace(RATING.nap, plain_timer=True, onset_s=None, slept_s=0, alarm_s=None)
    async with dashboard(replace(RATING, nap=replace(nap, ending=Ending.UP, ended_s=700))) as user:
        await user.sees("When did you fall asleep?")
        assert "Was it right" not in user.screen
        await user.press("m", "enter")
        await user.sees("or Esc to skip")
        user.engine.message = "It now rings sooner."
        await user.send(UP * 4)
        await user.sees("Saved: you fell asleep at 14:02. It now rings sooner.")
        assert user.engine.requests[-1] == Rate(Rating(onset_s=700))
        await user.press("x")
        await user.until(lambda: user.engine.requests[-1] == Rate(Rating()))


async def test_a_stored_nap_is_shown_and_marked(store):
    add_sensed_nap(store)
    async with dashboard(size=PHONE) as user:
        await press(user, "h", "r", "4")
        await user.sees("heart")
        await user.send(RIGHT * 3)
        await idle(user)
        nap = store.latest_nap()
        assert 120 < nap.rating.onset_s - nap.outcome.onset_s <= 180
        assert nap.rating.refreshed == 4
        await press(user, "x")
        assert store.latest_nap().rating == Rating(refreshed=4)
