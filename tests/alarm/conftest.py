import asyncio

import pytest

from napterm.alarm import outputs, players
from tools.skipping import SkippingClock


class Speaker:
    """Stands in for every program that the alarm runs. `faults` maps one to "fails" or "hangs"."""

    def __init__(self):
        self.installed = {"pw-play", "paplay", "aplay"}
        self.faults = {}
        self.commands = []
        self.heard = []

    def which(self, program):
        return program if program in self.installed else None

    async def run(self, command, timeout_s, piped=None, cwd=None, env=None):
        self.commands.append(list(command))
        fault = self.faults.get(command[0])
        if fault == "hangs":
            await asyncio.sleep(timeout_s)
            raise TimeoutError
        if not fault and not command[-1].endswith("silence.wav"):
            self.heard.append(list(command))
            await asyncio.sleep(1.5)
        return int(fault == "fails")

    async def survey(self, earlier=None):
        return outputs.Survey()


@pytest.fixture
def speaker(monkeypatch):
    speaker = Speaker()
    monkeypatch.setattr(players, "run", speaker.run)
    monkeypatch.setattr(outputs, "survey", speaker.survey)
    monkeypatch.setattr("shutil.which", speaker.which)
    return speaker


@pytest.fixture
async def clock():
    return SkippingClock()
