"""The simulated sleeper, and the `sim` kind."""

import asyncio

import numpy as np
import pytest

from napterm.clock import Clock
from napterm.model import samples
from napterm.model.samples import Bands, Beats, Eeg, HeartRate, Motion
from napterm.protocols.thinkgear import read_capture
from napterm.signals.bands import band_shares
from napterm.sources.simulated_sleeper import SimulatedSleeper
from napterm.sources.supervisor import Supervisor
from tests.sources.players import SIM


@pytest.fixture(scope="module")
def nap():
    sleeper = SimulatedSleeper(1)
    return round(sleeper.onset_s), [sleeper.next_second() for _ in range(36 * 60)]


def test_a_seed_fixes_the_bytes():
    first, again, other = (SimulatedSleeper(seed).next_second() for seed in (1, 1, 2))
    assert first == again != other


def test_band_packets_agree_with_the_raw_signal(nap):
    capture = read_capture((second.thinkgear for second in nap[1]), "x")
    eeg, bands, _ = capture.blocks
    sent = bands.power / bands.power.sum(axis=1, keepdims=True)
    assert capture.skipped_bytes == 0
    assert np.abs(sent - band_shares(eeg.microvolts.reshape(-1, 512))).max() < 0.05


def test_the_sleeper_settles_falls_asleep_turns_and_sleeps_deeper(nap):
    onset_s, seconds = nap

    def minutes(start_s):
        chosen = seconds[start_s : start_s + 120]
        eeg, bands, _ = read_capture((second.thinkgear for second in chosen), "x").blocks
        xyz_g = np.loadtxt(b"".join(s.accel for s in chosen).splitlines(), delimiter=",")
        return {
            "alpha": bands.power[:, 2:4].sum() / bands.power.sum(),
            "uv": eeg.microvolts.std(),
            "bpm": np.median([second.heart[1] for second in chosen]),
            "moved_g": np.abs(np.diff(xyz_g, axis=0)).max(),
            "pose": xyz_g[-1],
        }

    start, still, light, deep = map(minutes, (0, onset_s - 170, onset_s + 240, onset_s + 1510))
    assert 7 * 60 < onset_s < 9 * 60
    assert still["moved_g"] < 0.03 < start["moved_g"]
    assert light["alpha"] < still["alpha"] / 3
    assert light["bpm"] < 0.88 * start["bpm"]
    assert deep["uv"] > 2 * light["uv"]
    assert light["pose"] @ deep["pose"] < 0.5


@pytest.mark.looptime
@pytest.mark.parametrize("speed", [1, 60])
async def test_streams_every_kind_at_the_clocks_pace(speed):
    blocks, clock = [], Clock(speed)
    supervisor = Supervisor(clock, blocks.append)
    start_s = clock.now()
    supervisor.connect(SIM)
    supervisor.connect(SIM)
    await clock.sleep(20.5)
    (status,) = supervisor.statuses()
    await supervisor.close()
    assert (status.state, status.name) == ("streaming", "Simulated sleeper")
    sizes = {type(block): samples.size(block) for block in samples.merged(blocks)}
    assert (sizes[Eeg], sizes[Bands], sizes[HeartRate], sizes[Motion]) == (20 * 512, 20, 20, 499)
    assert 20 < sizes[Beats] < 30
    assert max(map(samples.last_s, blocks)) == pytest.approx(start_s + 20)
    assert {block.source for block in blocks} == {"sim:"}
    assert asyncio.all_tasks() == {asyncio.current_task()}


@pytest.mark.looptime
async def test_catches_up_after_the_loop_has_stalled():
    class Stalling(Clock):
        async def sleep(self, seconds):
            await asyncio.sleep(100 if seconds else 0)

    blocks = []
    supervisor = Supervisor(Stalling(), blocks.append)
    supervisor.connect(SIM)
    await asyncio.sleep(150)
    await supervisor.close()
    (eeg,) = (block for block in samples.merged(blocks) if isinstance(block, Eeg))
    assert len(eeg.microvolts) == 100 * 512
