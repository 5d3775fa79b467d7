import errno
import os
from itertools import pairwise
from types import SimpleNamespace

import pytest

from napterm.model.samples import BUTTON_EVERY_S, HELD, UP, Button
from napterm.sources import button
from napterm.sources.transport import keys
from tests.sources.conftest import Bench
from tests.sources.remotes import ENTER, REMOTE, VOLUME_UP, record


def states(bench):
    return [float(block.state[0]) for block in bench.blocks]


def edges(bench):
    seen = [UP, *states(bench)]
    return [state for before, state in pairwise(seen) if state != before]


@pytest.fixture
async def bench():
    bench = Bench(speed=200)
    yield bench
    await bench.close()


async def connected(bench, address):
    bench.connect(f"button:{address}")
    await bench.until_state("streaming")


def merged(*events):
    """What is emitted for (time, node, value) events, as (time, state)."""
    blocks = []
    presses = button.Presses(SimpleNamespace(source="button:x", emit=blocks.extend))
    for time_s, node, value in events:
        if node == "wake":
            presses.wake(time_s)
        else:
            presses.take([keys.KeyEvent(node, ENTER, value)], {"a", "b"}, time_s)
    presses.take([], {"a", "b"}, 99)
    return [(round(float(b.time_s[0]), 2), float(b.state[0])) for b in blocks]


def test_bounce_at_both_ends_leaves_one_long_press():
    bouncing = [(0, 1), (0.004, 0), (0.008, 1), (1, 2), (2.5, 0), (2.51, 1), (2.52, 0)]
    assert merged(*((t, "a", value) for t, value in bouncing)) == [(0, HELD), (2.52, UP)]


def test_twin_nodes_make_one_press():
    events = [(0, "a", 1), (0.02, "a", 0), (0.12, "b", 1), (0.14, "b", 0)]
    assert merged(*events) == [(0, HELD), (0.14, UP)]


@pytest.mark.parametrize("down_s", [0, 0.1, 0.2])
def test_three_quick_presses_stay_three(down_s):
    events = [e for t in (0, 0.28, 0.56) for e in ((t, "a", 1), (t + down_s, "a", 0))]
    assert [state for _, state in merged(*events)] == [HELD, UP] * 3


def test_a_key_that_was_not_seen_going_down_is_no_press():
    assert merged((0, "a", 2), (0.1, "a", 2), (3, "a", 0)) == []


@pytest.mark.parametrize(
    ("after", "count"),
    [
        ([], 1),
        ([(0.2, "a", 1), (0.21, "b", 1), (0.3, "a", 0), (0.3, "b", 0)], 1),
        ([(0.2, "a", 1), (0.3, "a", 0), (0.6, "a", 1), (0.7, "a", 0)], 2),
        ([(0.1, "a", 0), (0.6, "a", 1), (0.7, "a", 0)], 2),
        ([(3, "a", 1), (3.1, "a", 0)], 2),
    ],
)
def test_the_waking_press_counts_once(after, count):
    assert [state for _, state in merged((0, "wake", 0), *after)] == [HELD, UP] * count


async def test_a_fifo_is_a_button_only_while_it_has_a_writer(home, bench):
    os.mkfifo(fifo := home / "fifo")
    bench.connect(f"button:{fifo}")
    await bench.until_problem("nothing writes to it")
    assert bench.blocks == []
    with open(fifo, "wb", buffering=0) as writer:
        press = record(4, 7, kind=4) + record(ENTER, 1)
        writer.write(press[:-5])
        await bench.until(lambda: len(bench.blocks) >= 2)
        assert edges(bench) == []
        writer.write(press[-5:])
        await bench.until(lambda: states(bench)[-2:] == [HELD, HELD])
    await bench.until_state("reconnecting")
    count = len(bench.blocks)
    await bench.clock.sleep(2 * BUTTON_EVERY_S)
    assert (edges(bench), len(bench.blocks)) == ([HELD, UP], count)
    assert {(type(b), b.source) for b in bench.blocks} == {(Button, f"button:{fifo}")}


@pytest.mark.parametrize("address", [REMOTE.lower(), "ab shutter3", "AB Shutter3 Keyboard", "/"])
async def test_every_node_of_the_device_is_read_and_no_other(inputs, bench, address):
    remote, keyboard = inputs.remote(), inputs.keyboard()
    await connected(bench, remote.paths[0] if address == "/" else address)
    keyboard.send(ENTER, 1)
    remote.send(VOLUME_UP, 1, 0, node=1)
    await bench.until(lambda: edges(bench) == [HELD, UP])
    assert bench.status.name == "AB Shutter3"
    assert keyboard.unread()


async def test_a_key_that_is_down_at_connecting_vouches_for_nothing(inputs, bench, monkeypatch):
    monkeypatch.setattr(keys.fcntl, "ioctl", lambda *_: (1 << ENTER).to_bytes(96, "little"))
    pedal = inputs.add("Pedal")
    bench.connect("button:Pedal")
    await bench.until_problem("down already")
    assert bench.blocks == []
    pedal.send(ENTER, 0)
    await bench.until_state("streaming")
    assert (edges(bench), bench.status.problem) == ([], None)


async def test_an_idle_remote_dozes_and_its_return_is_a_press(inputs, bench):
    remote = inputs.remote()
    await connected(bench, REMOTE)
    remote.leave()
    await bench.until(lambda: bench.status.dozing)
    count = len(bench.blocks)
    await bench.until(lambda: len(bench.blocks) >= count + 2)
    assert (bench.status.state, bench.status.problem, edges(bench)) == ("streaming", None, [])
    inputs.remote()
    await bench.until(lambda: not bench.status.dozing)
    assert edges(bench) == [HELD, UP]


@pytest.mark.parametrize("wireless", [True, False])
async def test_a_remote_just_used_and_a_wired_button_are_lost(inputs, bench, wireless, monkeypatch):
    monkeypatch.setattr(button, "_IDLE_S", 1e4)
    plug = inputs.remote if wireless else lambda: inputs.add("AB Shutter3")
    device = plug()
    await connected(bench, "AB Shutter3")
    if wireless:
        device.send(ENTER, 1, 0)
        await bench.until(lambda: edges(bench) == [HELD, UP])
    device.leave()
    await bench.until_problem("Press it to wake it")
    count = len(bench.blocks)
    await bench.clock.sleep(2 * BUTTON_EVERY_S)
    assert len(bench.blocks) == count
    plug()
    await bench.until_state("streaming")
    assert HELD not in states(bench)[count:]


@pytest.mark.parametrize(
    ("module", "call", "code", "words"),
    [(os, "open", errno.EACCES, "usermod -aG input"), (keys.fcntl, "ioctl", errno.EBUSY, "fuser")],
)
async def test_a_button_that_cannot_be_read_says_why(inputs, bench, module, call, code, words):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    inputs.remote()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, call, refuse)
        bench.connect(f"button:{REMOTE}")
        await bench.until_problem(words)
    assert bench.blocks == []
    await bench.until_state("streaming")


async def test_a_file_of_another_sort_is_refused(home, bench):
    (home / "notes").write_bytes(record(ENTER, 1))
    bench.connect(f"button:{home}/notes")
    await bench.until_problem("is not an input device")
    assert bench.blocks == []
