"""`napterm tone`, with a listener whose threshold is known."""

import io
import itertools

import pytest

from napterm.cli import main
from napterm.cli.tone import faintest, listener
from napterm.errors import NaptermError


def ear(threshold_db):
    """A speaker, and someone who presses once for each tone that is loud enough."""
    unanswered = []

    def pressed(_):
        return bool(unanswered) and unanswered.pop() >= threshold_db

    return listener(unanswered.append, pressed)


@pytest.mark.parametrize(
    ("threshold_db", "found_db"), [(-99, -70), (-67, -65), (-48, -45), (-30, -30), (-3, 0)]
)
def test_it_finds_the_faintest_step_that_is_heard(threshold_db, found_db):
    assert faintest(ear(threshold_db)) == found_db


def test_one_lapse_does_not_raise_the_level():
    count = itertools.count()
    assert faintest(lambda level_db: next(count) != 1 and level_db >= -50) == -50


def test_hearing_nothing_is_an_error():
    with pytest.raises(NaptermError, match="missed the loudest"):
        faintest(ear(1))


def test_pressing_all_the_time_is_not_perfect_hearing():
    with pytest.raises(NaptermError, match="no tone"):
        faintest(listener(lambda _: None, lambda _: True))


def test_without_a_terminal_it_names_the_setting(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO())
    assert main(["tone"]) == 2
    assert "--tone-db" in capsys.readouterr().err
