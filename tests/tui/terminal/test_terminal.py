"""The real dashboard in a pseudo-terminal, on a real engine."""

import random
import re
from contextlib import ExitStack, closing

import pytest

from tools.bedside import NAPTERM, wait_for
from tools.terminal import Terminal


@pytest.fixture
def open_dashboard(bedside):
    with ExitStack() as stack:

        def opened(**settings):
            return stack.enter_context(closing(Terminal(NAPTERM, bedside.env, **settings)))

        yield opened


def press_until(terminal, key, words):
    """A key that follows rubbish too closely is ignored, and its user presses it again."""

    def worked():
        terminal.type(key)
        try:
            terminal.wait_for(words, 1.5)
        except TimeoutError:
            return False
        return True

    wait_for(worked, 60)


def test_a_nap_outlives_its_terminal_and_rubbish(bedside, open_dashboard):
    first = open_dashboard()
    first.wait_for("No alarm is set")
    for keys, words in ((b"o", "Started now"), (b"l", "enter accept")):
        first.type(keys)
        first.wait_for(words)
    press_until(first, b"0.08\r", "0.08 min")
    first.type(b"s")
    uid = wait_for(lambda: first.read_for(0.05) or bedside.status()["nap"])["uid"]
    first.hang_up()
    first.process.wait(60)

    assert wait_for(bedside.sounds, 60)
    second = open_dashboard()
    second.wait_for("Wake up.")
    assert b"\a" in second.output
    second.type(b"\xff\xfe\r\x1b[\r\x1b[200~\r\x1b[201~" + random.Random(1).randbytes(900))
    second.read_for(1.2)
    status = bedside.status()
    assert (status["phase"], status["nap"]["uid"]) == ("ringing", uid)

    press_until(second, b"\r", "esc skip")
    press_until(second, b"4", "enter done")
    assert wait_for(lambda: bedside.status()["phase"] == "idle")
    assert len(bedside.history()) == 1


def test_plain_terminals_share_a_nap_and_quitting_leaves_it(bedside, open_dashboard):
    bedside.run("start", "--device", "sim:1")
    console, colourless = open_dashboard(TERM="linux", COLORTERM=""), open_dashboard(NO_COLOR="1")
    for terminal in (console, colourless):
        terminal.wait_for("to come")
    console.type(b"n")
    console.wait_for("Any key wakes")
    press_until(console, b"x", "to come")
    for terminal in (console, colourless):
        press_until(terminal, b"q", "The nap is still running.")
        assert terminal.process.wait(60) == 0
    assert bedside.status()["phase"] == "waiting"

    def colours(terminal):
        codes = b";".join(re.findall(rb"\x1b\[([\d;]+)m", terminal.output))
        return {int(code) for code in codes.split(b";") if int(code) >= 30} - {39, 49}

    assert console.output.isascii()
    assert len(colours(console)) > 4
    assert not colours(console) & {38, 48}  # which begin a colour beyond the 16
    assert not colours(colourless)
