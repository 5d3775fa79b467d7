import asyncio
import json
from contextlib import aclosing

import pytest

from napterm import paths
from napterm.control import requests
from napterm.control.async_client import Client
from napterm.engine.server import Server
from napterm.errors import UsageError
from napterm.model.naps import Choices


@pytest.fixture(autouse=True)
async def server(rig):
    server = Server(rig.engine, lambda: None)
    await server.listen()
    yield server
    server.close()
    await asyncio.sleep(0)


async def send(data):
    reader, writer = await asyncio.open_unix_connection(paths.socket_file())
    writer.write(data)
    try:
        return json.loads(await reader.readline())
    finally:
        writer.close()


async def test_every_dashboard_sees_a_change_at_once(rig):
    async with aclosing(Client().watch(True)) as one, aclosing(Client().watch(False)) as two:
        assert [(await anext(one)).live is None, (await anext(two)).live is None] == [False, True]
        done = await Client().request(requests.Start())
        for updates in (one, two):
            update = await anext(u async for u in updates if u.status.nap)
            assert update.status.nap.uid == done.status.nap.uid
    while rig.engine.watchers:
        await rig.skip(1)
    assert rig.engine.phase == "waiting"


async def test_a_refusal_reaches_the_client_as_its_own_kind():
    with pytest.raises(UsageError, match="more than 0"):
        await Client().request(requests.Start(Choices(nap_min=-1)))


@pytest.mark.parametrize(
    "data",
    [
        b"\xff\xfe\n",
        b"[" * 60000 + b"\n",
        b"x" * 70000,
        b'{"op": "stop"}\n',
        b'{"protocol": 1, "op": "explode"}\n',
        b'{"protocol": 1, "op": "snooze", "minutes": "five"}\n',
    ],
    ids=["not text", "deep", "endless", "no version", "unknown", "wrong type"],
)
async def test_rubbish_gets_an_error_and_changes_nothing(rig, data):
    await rig.start()
    assert "cannot read" in (await send(data))["error"]
    assert rig.engine.phase == "waiting"


async def test_a_client_of_another_version_can_only_look_and_stop(rig):
    await rig.start()
    assert "another version" in (await send(b'{"protocol": 99, "op": "awake"}\n'))["error"]
    assert (await send(b'{"protocol": 99, "op": "status"}\n'))["ok"]["phase"] == "waiting"
    assert (await send(b'{"protocol": 99, "op": "stop"}\n'))["ok"]["message"] == "Nap cancelled."


async def test_silent_clients_cannot_crowd_out_a_real_one():
    links = [await asyncio.open_unix_connection(paths.socket_file()) for _ in range(80)]
    assert (await Client().request(requests.Stop())).message == "No nap is running."
    assert await links[0][0].read() == b""
    for _, writer in links:
        writer.close()


async def test_a_socket_that_another_engine_took_is_noticed_and_taken_back(rig, server):
    other = Server(rig.engine, lambda: None)
    await other.listen()
    assert (server.displaced, other.displaced) == (True, False)
    await server.listen()
    other.close()
    assert (await send(b'{"protocol": 1, "op": "status"}\n'))["ok"]["phase"] == "idle"


async def test_a_removed_socket_is_made_again(server):
    paths.socket_file().unlink()
    await server.listen()
    assert (await send(b'{"protocol": 1, "op": "status"}\n'))["ok"]["phase"] == "idle"
