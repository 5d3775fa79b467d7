from itertools import count

import pytest

from napterm.model.samples import Eeg, Motion
from tests.fake_peripherals import Muse, Strap, muse_uuid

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


async def test_the_athena_is_refused_once_and_for_all(bluez, bench):
    muse = bluez.add(Muse(athena=True))
    wear(bench, muse)
    await bench.until_state("unsupported")
    await bench.clock.sleep(3)
    assert "Athena is not supported" in bench.status.problem
    assert (muse.connections, muse.connected, muse.written) == (1, False, [])


async def test_says_when_a_device_is_no_muse(bluez, bench):
    bench.connect(f"muse:{bluez.add(Strap()).address}")
    await bench.until_problem("as a Muse")
