from napterm.sources.transport import leftovers
from tests.fake_peripherals import Strap
from tests.sources.conftest import Bench
from tests.sources.players import wear


async def test_ends_the_links_that_a_killed_engine_left_and_no_others(bluez):
    ours, theirs = bluez.add(Strap()), bluez.add(Strap("A0:9E:1A:00:00:07"))
    bluez.link(ours)
    bluez.link(theirs)
    await leftovers.note(ours.address)
    await Bench().close()
    assert (ours.connected, theirs.connected, leftovers.noted()) == (False, True, [])


async def test_connects_although_the_link_cannot_be_noted(bluez, bench, home):
    (home / "open-links").touch()
    wear(bench, bluez.add(Strap()))
    await bench.until_state("streaming")
