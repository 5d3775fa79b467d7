import time

import pytest

from napterm.tui import app, link


@pytest.fixture(autouse=True)
def _steady_surroundings(monkeypatch):
    """The same terminal and time zone everywhere, and nothing that a slow machine sets off."""
    with monkeypatch.context() as patch:
        settings = {"TZ": "UTC", "TERM": "xterm", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        for name, value in settings.items():
            patch.setenv(name, value)
        patch.delenv("NO_COLOR", raising=False)
        patch.setattr(link, "SILENCE_S", 1e9)
        patch.setattr(app, "NIGHT_AFTER_S", 1e9)
        patch.setattr(app, "SNOOZE_REFLEX_S", 0)
        time.tzset()
        yield
    time.tzset()
