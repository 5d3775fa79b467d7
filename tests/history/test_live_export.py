"""A live nap, exported and replayed, comes to the same decisions."""

from napterm.control import requests
from napterm.model.naps import Phase
from tests.engine.conftest import clock, rig, speaker

__all__ = ["clock", "rig", "speaker"]

DECISIONS = ("detector", "detected_s", "onset_s", "confidence", "alarm_s", "alarm_reason")


async def test_in_an_engine_whose_clock_skips_to_the_timer(rig, napterm):
    await rig.start(["sim:1"], nap_min=4)
    await rig.skip(40)
    await rig.ask(requests.Awake())
    while rig.engine.phase is not Phase.RINGING:
        await rig.skip(10)
    await rig.ask(requests.Stop())
    await rig.engine.store_thread.settle(30)
    (live,) = napterm("history", "--json").lines
    napterm("export", "-o", "nap")
    (replayed,) = napterm("replay", "nap", "--json").lines
    assert live["alarm_reason"] == "timer"
    assert [replayed[key] for key in DECISIONS] == [live[key] for key in DECISIONS]


def test_in_an_engine_process_that_reaches_the_limit(bedside, napterm):
    bedside.run("start", "--device", "sim:1", "--limit", "0.02")
    bedside.wait_for_phase("ringing")
    assert "is running" in napterm("history", "delete", 1, "--yes", code=1).err
    bedside.run("stop")
    bedside.run("engine", "stop")
    (live,) = napterm("history", "--json").lines
    napterm("export", "-o", "nap")
    (replayed,) = napterm("replay", "nap", "--json").lines
    assert [replayed[key] for key in DECISIONS] == [live[key] for key in DECISIONS]
