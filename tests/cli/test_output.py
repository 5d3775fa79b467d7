import pytest

from napterm.cli import main, output


def test_words_are_folded_for_a_phone_but_commands_and_paths_stay_whole(monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    text = "  Run `sudo rfkill unblock bluetooth` or see /a/very/long-winded/path now\x1b please"
    assert output.folded(text).splitlines() == [
        "  Run",
        "  `sudo rfkill unblock bluetooth`",
        "  or see",
        "  /a/very/long-winded/path",
        "  now? please",
    ]


def test_a_pipe_gets_each_message_on_one_line(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "5")
    output.warn("one two three", "one two three")
    assert capsys.readouterr().err == "warning: one two three\n"


def test_help_is_also_a_word(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["help", "rate"])
    assert "you were still awake" in capsys.readouterr().out
