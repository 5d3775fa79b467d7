import pytest

from napterm.control import requests, systemd
from napterm.engine.engine import IDLE_S, PROMPT_S
from napterm.engine.recovery import checkpoint
from napterm.errors import NaptermError
from napterm.model import samples
from napterm.model.naps import Rating, Verdict
from napterm.model.samples import Eeg, Taps
from napterm.nap.nap import replay
from napterm.store.store import Store


async def test_a_nap_rings_snoozes_and_is_rated(rig, speaker):
    await rig.start(limit_min=1)
    await rig.skip(55)
    assert (rig.engine.phase, speaker.heard) == ("waiting", [])
    await rig.skip(10)
    assert rig.engine.phase == "ringing"
    assert speaker.heard
    assert await rig.ask(requests.Snooze()) == "Snoozed for 5 min."
    speaker.heard.clear()
    await rig.skip(290)
    assert (rig.engine.phase, speaker.heard) == ("snoozed", [])
    await rig.skip(15)
    assert speaker.heard
    await rig.ask(requests.Stop())
    assert rig.engine.phase == "rating"
    await rig.ask(requests.Rate(Rating(Verdict.MISSED, note="'; DROP TABLE naps")))
    nap = await rig.stored(Store.latest_nap)
    assert (nap.outcome.alarm_s, nap.outcome.snoozes, nap.outcome.ending) == (60, 1, "dismissed")
    assert nap.rating == Rating(Verdict.MISSED, note="'; DROP TABLE naps")
    assert (rig.engine.phase, rig.guardian.guarding, checkpoint.load()) == ("idle", False, None)


async def test_requests_out_of_turn_are_refused_with_the_cure(rig):
    with pytest.raises(NaptermError, match="napterm start"):
        await rig.ask(requests.Awake())
    with pytest.raises(NaptermError, match="napterm profile"):
        await rig.start(profile="nobody")
    await rig.start()
    for request in (requests.Start(), requests.Rate(Rating(Verdict.ACCURATE))):
        with pytest.raises(NaptermError, match=r"napterm (stop|up)"):
            await rig.ask(request)
    with pytest.raises(NaptermError, match="not ringing"):
        await rig.ask(requests.Snooze())
    assert rig.engine.phase == "waiting"


async def test_no_sound_is_reported_by_start_itself(rig, speaker):
    speaker.installed = set()
    await rig.start()
    assert "The alarm has no sound" in rig.engine.status().warnings[0][:26]


async def test_a_service_that_would_end_at_logout_says_so(rig, monkeypatch, tmp_path):
    monkeypatch.setattr(systemd, "lingers", lambda: False)
    assert rig.engine.status().warnings == ()
    monkeypatch.setenv(systemd.RUNTIME_VARIABLE, str(tmp_path))
    assert "enable-linger" in rig.engine.status().warnings[0]


async def test_a_live_nap_replays_to_the_same_decisions(rig):
    await rig.start(["sim:1"], nap_min=10)
    await rig.skip(40)
    await rig.ask(requests.Awake())
    while rig.engine.phase != "ringing":
        await rig.skip(20, step_s=2)
        await rig.engine.store_thread.settle(30)
    await rig.ask(requests.Stop())
    nap = await rig.stored(Store.latest_nap)
    blocks = await rig.stored(lambda store: store.samples(nap.uid))
    again = replay(nap.plan, nap.sleeper, blocks, nap.outcome.awake_s).outcome
    assert (nap.simulated, nap.outcome.alarm_reason) == (True, "timer")
    assert (again.onset_s, again.alarm_s) == (nap.outcome.onset_s, nap.outcome.alarm_s)


async def test_taps_are_kept_with_the_nap(rig):
    await rig.start(tap_mode=True)
    for _ in range(3):
        await rig.skip(5)
        await rig.ask(requests.Tap())
    await rig.ask(requests.Stop())
    (taps,) = await rig.stored(lambda store: store.samples(rig.engine.last_uid))
    assert isinstance(taps, Taps)
    assert samples.size(taps) == 3


@pytest.mark.parametrize("jump_s", [-86400, 86400])
async def test_a_jump_of_the_wall_clock_moves_the_stated_start_alone(rig, jump_s):
    await rig.start()
    before = rig.engine.status()
    rig.clock.set_wall_forward(jump_s)
    rig.engine.tick()
    after = rig.engine.status()
    assert after.nap.elapsed_s + after.alarm_in_s == pytest.approx(1800, abs=0.5)
    assert after.nap.started_at - before.nap.started_at == pytest.approx(jump_s, abs=1)


async def test_an_engine_is_unwanted_only_when_nothing_needs_it(rig):
    await rig.start(limit_min=2)
    await rig.skip(120)
    await rig.ask(requests.Stop())
    await rig.skip(PROMPT_S - 60, step_s=60)
    assert (rig.engine.phase, rig.engine.unwanted) == ("rating", False)
    await rig.skip(120, step_s=60)
    await rig.engine.store_thread.settle(30)
    assert (rig.engine.phase, rig.engine.unwanted) == ("idle", True)


async def test_remembered_devices_are_held_only_while_someone_looks(rig):
    rig.engine.watchers = 1
    await rig.ask(requests.Connect("sim:2", "Bed\x1b[0m"))
    assert len(rig.engine.status().devices) == 1
    rig.engine.watchers = 0
    await rig.skip(IDLE_S + 10)
    assert rig.engine.status().devices == ()
    await rig.start()
    assert rig.engine.running.devices == ("sim:2",)
    await rig.ask(requests.Forget("sim:2"))
    assert await rig.stored(lambda store: store.devices()) == []


async def test_old_raw_eeg_is_pruned(rig):
    await rig.start(["sim:1"])
    await rig.skip(30, step_s=1)
    await rig.ask(requests.Stop())
    uid = rig.engine.last_uid
    assert Eeg in map(type, await rig.stored(lambda store: store.samples(uid)))
    rig.clock.set_wall_forward(31 * 86400)
    rig.engine.prune()
    left = await rig.stored(lambda store: store.samples(uid))
    assert left
    assert Eeg not in map(type, left)
