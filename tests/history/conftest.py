import io
import json
from dataclasses import dataclass

import pytest

from napterm.cli import main


@dataclass
class Printed:
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


class Typing(io.TextIOWrapper):
    def isatty(self):
        return True


@pytest.fixture
def napterm(capsys, monkeypatch, tmp_path):
    """Runs a command in a scratch folder and checks its exit code. `typed` is said at a prompt."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "120")

    def run(*words, code=0, typed=None):
        keyboard = io.StringIO() if typed is None else Typing(io.BytesIO(typed.encode()))
        monkeypatch.setattr("sys.stdin", keyboard)
        try:
            exit_code = main([str(word) for word in words])
        except SystemExit as leaving:
            exit_code = leaving.code
        printed = Printed(*capsys.readouterr())
        assert exit_code == code, printed
        return printed

    return run
