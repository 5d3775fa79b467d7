"""The engine here refuses what version 0.1.0 would, which spoke protocol 1."""

import asyncio

import pytest

from napterm.cli import main
from napterm.control import engine_starter, requests
from napterm.control.async_client import Client
from napterm.engine import server
from napterm.errors import NaptermError


@pytest.fixture
async def shutdowns(rig, monkeypatch):
    """Serves the old engine. Once it is told to shut down, the new one answers in its place."""
    asked, newest = [], server.PROTOCOL

    def upgrade():
        asked.append(True)
        server.PROTOCOL = newest

    monkeypatch.setattr(server, "PROTOCOL", 1)
    monkeypatch.setattr(engine_starter, "take_lock", lambda: None)
    serving = server.Server(rig.engine, upgrade)
    await serving.listen()
    yield asked
    serving.close()


async def test_the_dashboard_replaces_an_idle_engine_to_start_a_nap(rig, shutdowns):
    done = await Client().request(requests.Start())
    assert (done.status.phase, shutdowns) == ("waiting", [True])


async def test_so_does_the_command(rig, shutdowns):
    assert await asyncio.to_thread(main, ["start", "60", "--wake-window", "5"]) == 0
    assert (rig.engine.status().nap.wake_window_s, shutdowns) == (300, [True])


async def test_an_engine_with_a_nap_is_left_to_ring_it(rig, shutdowns):
    await rig.start()
    for request in (requests.Start(), requests.Up()):
        with pytest.raises(NaptermError, match="`napterm stop` ends it"):
            await Client().request(request)
    assert (await Client().request(requests.Awake())).status.phase == "waiting"
    assert (await Client().request(requests.Stop())).message == "Nap cancelled."
    assert not shutdowns
