from itertools import count, cycle

import pytest

from napterm.model.samples import Eeg, Motion
from tests.fake_peripherals import Athena, Muse, Strap, muse_uuid
from tests.protocols import athena_packets

HALT, START, KEEP_ALIVE = b"\x02h\n", b"\x02d\n", b"\x02k\n"


def wear(bench, muse, forehead="810810"):
    counters = count()

    def send():
        counter = next(counters).to_bytes(2)
        for part, pair in (("0006", "800800"), ("0003", "800800")):
            muse.notify(muse_uuid(part), counter + bytes.fromhex(pair) * 6)
        for part in ("0005", "0004"):
            muse.notify(muse_uuid(part), counter + bytes.fromhex(forehead) * 6)
        muse.notify(muse_uuid("000a"), counter + bytes.fromhex("0000 0000 4000") * 3)
        muse.notify(muse_uuid("000b"), counter + (64 * 512).to_bytes(2) + bytes(16))

    bench.connect(f"muse:{muse.address}")
    bench.every(0.2, send)


async def test_streams_eeg_and_motion_and_is_kept_alive_and_halted(bluez, bench):
    muse = bluez.add(Muse())
    wear(bench, muse)
    await bench.until(lambda: KEEP_ALIVE in muse.written and bench.of(Motion))
    assert muse.written[:4] == [HALT, b"\x04p21\n", b"\x02s\n", START]
    assert bench.of(Eeg)[0].microvolts[0] == pytest.approx(16 * 0.48828125)
    assert bench.of(Motion)[0].xyz_g[0].tolist() == [0, 0, 1]
    assert (bench.status.battery_percent, bench.status.problem) == (64, None)
    await bench.supervisor.close()
    assert (muse.written[-1], muse.connected) == (HALT, False)


async def test_saturated_electrodes_are_poor_contact(bluez, bench):
    wear(bench, bluez.add(Muse()), forehead="FFF000")
    await bench.until_problem("dampen")


async def test_says_when_a_device_is_no_muse(bluez, bench):
    bench.connect(f"muse:{bluez.add(Strap()).address}")
    await bench.until_problem("as a Muse")


def wear_athena(bench, athena, part="0013", **options):
    packets = athena_packets.stream(**options)
    bench.connect(f"muse:{athena.address}")
    bench.every(0.1, lambda: athena.stream(next(packets), part))


@pytest.mark.parametrize(("part", "channels"), [("0013", 4), ("0014", 8)])
async def test_an_athena_is_started_streams_and_is_halted(bluez, bench, part, channels):
    athena = bluez.add(Athena())
    wear_athena(bench, athena, part, channels=channels)
    await bench.until(lambda: bench.of(Motion) and bench.status.battery_percent)
    assert bench.of(Eeg)[0].microvolts[0] == pytest.approx(100 * 1450 / 16383)
    assert bench.of(Motion)[0].xyz_g[0].tolist() == [0, -0.5, 1]
    assert (bench.status.battery_percent, bench.status.problem) == (64, None)
    await bench.supervisor.close()
    said = [value[1:-1].decode() for value in athena.written]
    assert said == ["v6", "s", "h", "p21", "s", "dc001", "dc001", "L1", "s", "h"]
    assert not athena.connected


async def test_an_athena_is_started_again_after_its_link_drops(bluez, bench):
    athena = bluez.add(Athena(percent=32, parts=["0001", "0013"]))
    wear_athena(bench, athena)
    await bench.until_state("streaming")
    assert bench.status.battery_percent == 32
    bluez.drop(athena)
    await bench.until_problem("dropped")
    dropped_s = bench.clock.now()
    await bench.until(lambda: bench.of(Eeg)[-1].start_s > dropped_s)
    assert (athena.connections, bench.status.state) == (2, "streaming")


async def test_an_athena_whose_packets_are_cut_short_says_so_until_they_are_whole(bluez, bench):
    athena, packets, size = bluez.add(Athena()), athena_packets.stream(), 20
    bench.connect(f"muse:{athena.address}")
    bench.every(0.1, lambda: athena.stream(next(packets)[:size]))
    await bench.until_problem("cannot read")
    size = None
    await bench.until(lambda: (bench.status.state, bench.status.problem) == ("streaming", None))


async def test_a_real_athena_that_is_not_worn_has_poor_contact(corpus, bluez, bench):
    athena = bluez.add(Athena())
    lines = cycle((corpus / "captures/athena-battery-58.txt").read_text().splitlines())
    bench.connect(f"muse:{athena.address}")
    bench.every(0.07, lambda: athena.stream(bytes.fromhex(next(lines).split()[2])))
    await bench.until_problem("dampen")
    assert bench.status.battery_percent == 58
