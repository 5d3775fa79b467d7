import sqlite3
from contextlib import closing

from napterm import paths
from napterm.control import systemd
from napterm.engine.recovery import checkpoint
from napterm.model import samples
from napterm.model.samples import Eeg


async def test_a_nap_is_on_the_disk_before_start_returns(rig):
    await rig.start()
    assert rig.guardian.guarding
    assert checkpoint.load().record.uid == rig.engine.last_uid
    with closing(sqlite3.connect(paths.database())) as database:
        assert database.execute("SELECT uid FROM naps").fetchall() == [(rig.engine.last_uid,)]


async def test_a_power_cut_loses_at_most_thirty_seconds_of_samples(rig):
    await rig.start(["sim:1"])
    for _ in range(8):
        await rig.skip(11, step_s=1)
        blocks = await rig.stored(lambda store: store.samples(rig.engine.last_uid))
        saved_s = max((samples.last_s(b) for b in blocks if isinstance(b, Eeg)), default=0)
        assert rig.engine.running.elapsed_s - saved_s < 30


async def test_the_service_leaves_no_spare_checkpoint_to_ring_again(rig, monkeypatch, tmp_path):
    monkeypatch.setenv(systemd.RUNTIME_VARIABLE, str(tmp_path))
    await rig.start()
    await rig.engine.close(come_back=True)
    with monkeypatch.context() as on_demand:
        on_demand.delenv(systemd.RUNTIME_VARIABLE)
        checkpoint.clear()
    rig.open()
    assert rig.engine.phase == "idle"


async def test_an_engine_on_its_way_out_asks_the_guardian_for_no_more_time(rig):
    await rig.start(limit_min=1)
    await rig.skip(58)
    await rig.engine.close(come_back=True)
    assert rig.guardian.rings_in_s < 3
    rig.open()
