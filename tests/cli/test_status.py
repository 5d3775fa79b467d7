from dataclasses import replace

import msgspec
import pytest

from napterm.cli import main, remote
from tests.tui.scripted import NAP, SLEEPING, WAITING


@pytest.fixture
def said(monkeypatch, capsys):
    def said(status):
        monkeypatch.setattr(remote, "fetch_status", lambda: msgspec.to_builtins(status))
        monkeypatch.setattr(remote, "clock_in", lambda seconds: f"now{seconds:+.0f}")
        assert main(["status"]) == 0
        return capsys.readouterr().out

    return said


def test_sleep_is_told_in_plain_words(said):
    words = said(SLEEPING)
    assert words.startswith("Asleep since about now-355.\nAbout 6 min of sleep so far, of 20 min.")
    assert "fusion" not in words


def test_while_waiting_a_count_is_told_only_once_it_moves_the_alarm(said):
    waiting = replace(WAITING, nap=replace(NAP, slept_s=44))
    assert "so far" not in said(waiting)
    unannounced = replace(WAITING, alarm_in_s=540, nap=replace(NAP, slept_s=660))
    assert "Perhaps 11 min of sleep so far" in said(unannounced)


def test_a_count_that_was_never_sure_does_not_pass_the_nap(said):
    words = said(replace(WAITING, alarm_in_s=400, nap=replace(NAP, nap_s=60, slept_s=240)))
    assert "allows your usual time to fall asleep, then 1 min" in words
    assert "4 min" not in words
