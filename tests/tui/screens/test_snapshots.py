"""Each screen as text. After a wanted change, run pytest with --snapshot-update."""

from dataclasses import replace

import pytest

from napterm.device_kinds import KINDS
from napterm.model.devices import FoundDevice, ScanResult
from tests.tui.driving import LARGE, PHONE, USUAL, dashboard
from tests.tui.scripted import IDLE, RATING, READY, RINGING, SLEEPING, WAITING

SILENT = replace(IDLE, warnings=("No sound can be played. Plug in a speaker.",))
# The status, the size, the keys, and words that show that the screen has come.
SCREENS = {
    "new": (SILENT, USUAL, "", "No alarm is set"),
    "ready": (READY, PHONE, "", "No alarm is set"),
    "waiting": (WAITING, USUAL, "", "drifting off"),
    "asleep on a phone": (SLEEPING, PHONE, "", "Asleep"),
    "asleep on a desk": (SLEEPING, LARGE, "", "Asleep"),
    "details": (SLEEPING, USUAL, "v", "Onset"),
    "night": (SLEEPING, PHONE, "n", "Any key"),
    "cancel": (SLEEPING, PHONE, "c", "Cancel this nap?"),
    "alarm": (RINGING, PHONE, "", "Wake up."),
    "rating": (RATING, PHONE, "", "Was it right"),
    "options": (READY, PHONE, "o", "Started now"),
    "devices": (READY, USUAL, "dr", "Muse-1A2B"),
    "posture": (READY, PHONE, "dp", "Press Enter"),
    "help": (WAITING, PHONE, "?", "Keys"),
    "palette": (WAITING, PHONE, ":", "Theme: dark"),
}


@pytest.mark.parametrize("name", SCREENS)
async def test_screen(name, snapshot, monkeypatch):
    for key, kind in KINDS.items():  # the figures change with each training
        monkeypatch.setitem(KINDS, key, replace(kind, accuracy=f"How well {key} finds sleep."))
    status, size, keys, words = SCREENS[name]
    async with dashboard(status, size) as user:
        user.engine.found = ScanResult((FoundDevice("muse", "00:55:DA:B0:1A:2B", "Muse-1A2B"),))
        await user.press(*keys)
        await user.sees(words)
        assert user.screen == snapshot
