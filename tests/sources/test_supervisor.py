"""Retrying and letting go, and what a link passes on."""

import asyncio
import inspect
from importlib import import_module

import numpy as np
import pytest

from napterm.clock import Clock
from napterm.device_kinds import KINDS
from napterm.model.samples import Beats, Eeg
from napterm.protocols.heart_rate import HeartRateDecoder
from napterm.sources.link import Link
from napterm.sources.supervisor import Supervisor
from tests.fake_peripherals import Strap
from tests.sources.players import SIM, wear


async def test_a_name_cannot_command_the_terminal(bluez, bench):
    wear(bench, bluez.add(Strap(name="\x1b[2J" + "x" * 200)))
    await bench.until_state("streaming")
    assert bench.status.name == "?[2J" + "x" * 56


async def test_times_never_go_back_over_a_link_that_keeps_dropping(bluez, bench):
    strap = bluez.add(Strap())
    wear(bench, strap, bytes.fromhex("10 3C 00 04 00 04 00 04"))
    for _ in range(5):
        await bench.until_state("streaming")
        bluez.drop(strap)
        await bench.until_state("reconnecting")
        assert bench.status.problem
    beats_s = np.concatenate([block.time_s for block in bench.blocks if isinstance(block, Beats)])
    assert np.all(np.diff(beats_s) > 0)


async def test_an_exception_in_a_decoder_only_makes_it_reconnect(bluez, bench, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(HeartRateDecoder, "feed", lambda *_: 1 / 0)
        wear(bench, bluez.add(Strap()))
        await bench.until_problem("ZeroDivisionError")
    await bench.until_state("streaming")


@pytest.mark.looptime
async def test_a_failing_driver_is_retried_ever_more_slowly_and_for_ever(monkeypatch, caplog):
    attempts_s = []

    async def run(link):
        attempts_s.append(link.clock.now())
        raise KeyError("\x1b")

    monkeypatch.setattr("napterm.sources.sim.run", run)
    supervisor = Supervisor(Clock(), print)
    supervisor.connect(SIM)
    await asyncio.sleep(3600)
    (status,) = supervisor.statuses()
    await supervisor.close()
    waits_s = np.diff(attempts_s)
    assert waits_s[:7] == pytest.approx([0.5, 1, 2, 4, 8, 15, 15])
    assert attempts_s[-1] - attempts_s[0] > 3580
    assert (status.state, "KeyError" in status.problem) == ("reconnecting", True)
    assert len(caplog.records) == 1


@pytest.mark.looptime
async def test_an_error_on_the_way_out_does_not_revive_a_device(monkeypatch):
    async def run(link):
        try:
            await asyncio.sleep(100)
        finally:
            raise OSError

    monkeypatch.setattr("napterm.sources.sim.run", run)
    supervisor = Supervisor(Clock(), print)
    supervisor.connect(SIM)
    await asyncio.sleep(1)
    await supervisor.disconnect(SIM)
    assert asyncio.all_tasks() == {asyncio.current_task()}


async def test_samples_that_would_go_back_in_time_are_dropped():
    blocks = []
    link = Link(SIM, Clock(), asyncio.Lock(), blocks.append)
    link.emit(Eeg(start_s, 4.0, np.zeros(8, np.float32)) for start_s in (10, 11, 5))
    assert [(block.start_s, len(block.microvolts)) for block in blocks] == [(10, 8), (12, 4)]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_a_driver(kind):
    assert inspect.iscoroutinefunction(import_module(f"napterm.sources.{kind}").run)
