import json

import pytest

from napterm import paths
from napterm.control import requests
from napterm.engine.recovery import checkpoint
from napterm.model.naps import Ending
from napterm.store.store import Store


def reboot(rig, monkeypatch):
    """Another boot, whose monotonic clock is already as old as this machine's."""
    monkeypatch.setattr(checkpoint, "boot_id", lambda: "the next")
    saved = json.loads(paths.checkpoint_file().read_text())
    saved["elapsed_s"] -= rig.clock.now()
    paths.checkpoint_file().write_text(json.dumps(saved))


async def test_a_restarted_engine_resumes_the_nap_and_its_sensors(rig):
    await rig.start(["sim:1"], limit_min=2)
    await rig.skip(45)
    await rig.restart(down_s=15)
    await rig.skip(5, step_s=1)
    status = rig.engine.status()
    assert status.nap.elapsed_s + status.alarm_in_s == pytest.approx(120, abs=0.5)
    assert [device.state for device in status.devices] == ["streaming"]
    await rig.skip(status.alarm_in_s + 0.1)
    assert rig.engine.phase == "ringing"


async def test_a_snooze_survives_a_restart(rig):
    await rig.start(limit_min=1)
    await rig.skip(60)
    await rig.ask(requests.Snooze(10))
    await rig.restart(down_s=300)
    assert rig.engine.phase == "snoozed"
    await rig.skip(301)
    assert rig.engine.phase == "ringing"


@pytest.mark.parametrize(
    ("off_min", "phase"), [(10, "waiting"), (51, "ringing"), (150, "ringing"), (180, "idle")]
)
async def test_after_a_reboot_a_nap_resumes_or_rings_or_is_missed(rig, monkeypatch, off_min, phase):
    await rig.start(limit_min=50)
    await rig.engine.close(come_back=True)
    reboot(rig, monkeypatch)
    rig.clock.set_wall_forward(off_min * 60)
    rig.open()
    assert rig.engine.phase == phase
    if phase == "waiting":
        assert rig.engine.status().alarm_in_s == pytest.approx(40 * 60, abs=30)
    if phase == "idle":
        assert (await rig.stored(Store.latest_nap)).outcome.ending is Ending.MISSED
        assert "missed" in rig.engine.status().warnings[0]


async def test_a_pi_with_no_clock_learns_later_how_long_it_was_off(rig, monkeypatch):
    await rig.start()
    await rig.engine.close(come_back=True)
    reboot(rig, monkeypatch)
    rig.open()
    assert rig.engine.phase == "waiting"
    rig.clock.set_wall_forward(3600)
    rig.engine.tick()
    assert rig.engine.phase == "ringing"


async def test_a_pi_that_learns_it_was_off_for_a_day_stays_silent(rig, monkeypatch):
    await rig.start()
    await rig.engine.close(come_back=True)
    reboot(rig, monkeypatch)
    rig.open()
    rig.clock.set_wall_forward(86400)
    rig.engine.tick()
    assert rig.engine.phase == "idle"
    assert "missed" in rig.engine.status().warnings[0]


async def test_learning_the_time_does_not_silence_an_alarm(rig, monkeypatch):
    await rig.start(limit_min=1)
    await rig.engine.close(come_back=True)
    reboot(rig, monkeypatch)
    rig.open()
    await rig.skip(65)
    rig.clock.set_wall_forward(86400)
    await rig.skip(60)
    assert rig.engine.phase == "ringing"


async def test_a_nap_whose_checkpoint_is_ruined_is_closed_as_missed(rig, home):
    await rig.start()
    await rig.engine.close(come_back=True)
    paths.checkpoint_file().write_text("{ruin")
    rig.open()
    await rig.skip(1)
    assert (await rig.stored(Store.latest_nap)).outcome.ending is Ending.MISSED
    assert (home / "running-nap.damaged").read_text() == "{ruin"
