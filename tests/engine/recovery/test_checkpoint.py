"""The files beside this one were written by napterm 0.1.0, in the middle of a nap."""

import json
from pathlib import Path

import pytest

from napterm import paths
from napterm.control import requests
from napterm.engine.recovery import checkpoint
from napterm.store.store import Store


async def resume_after(rig, monkeypatch, name, down_s):
    """Open an engine on the file as it was written, with the clocks set `down_s` later."""
    data = Path(__file__).with_name(name).read_bytes()
    saved = json.loads(data)
    await rig.engine.close(come_back=False)
    paths.checkpoint_file().write_bytes(data)
    monkeypatch.setattr(checkpoint, "boot_id", lambda: saved["boot_id"])
    elapsed_s, now = saved["elapsed_s"] + down_s, type(rig.clock).now
    behind_s = saved["began"] + elapsed_s - rig.clock.now()
    monkeypatch.setattr(type(rig.clock), "now", lambda clock: now(clock) + behind_s)
    rig.clock.set_wall_forward(saved["record"]["started_at"] + elapsed_s - rig.clock.wall())
    rig.open()
    return saved["record"]["uid"]


async def test_a_waiting_nap_keeps_its_plan_and_its_sensor(rig, speaker, monkeypatch):
    uid = await resume_after(rig, monkeypatch, "0.1.0-waiting.json", down_s=60)
    status = rig.engine.status()
    assert (status.phase, status.nap.uid, status.nap.nap_s) == ("waiting", uid, 900)
    assert status.limit_in_s == pytest.approx(2400 - 63.3, abs=5)
    assert [device.kind for device in status.devices] == ["sim"]
    await rig.ask(requests.Forget("sim:1"))
    await rig.skip(status.limit_in_s + 5, step_s=60)
    await rig.skip(5, step_s=1)
    assert speaker.heard
    await rig.ask(requests.Stop())
    nap = await rig.stored(Store.latest_nap)
    assert (nap.uid, nap.outcome.awake_s, nap.outcome.alarm_s) == (uid, (3.27,), 2400)


async def test_a_snoozed_nap_rings_when_its_snooze_ends(rig, speaker, monkeypatch):
    await resume_after(rig, monkeypatch, "0.1.0-snoozed.json", down_s=300)
    await rig.skip(280)
    assert (rig.engine.phase, rig.engine.status().nap.snoozes, speaker.heard) == ("snoozed", 1, [])
    await rig.skip(30)
    assert speaker.heard
