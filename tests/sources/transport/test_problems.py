import errno
import sys

import pytest

from napterm.sources.transport import problems
from napterm.sources.transport.problems import explain_port
from tests.fake_peripherals import Strap
from tests.sources.players import wear


async def test_names_the_cure_for_each_state_of_the_adapter(bluez, bench, monkeypatch, tmp_path):
    monkeypatch.setattr(problems, "_RFKILL", tmp_path)
    monkeypatch.setattr(problems, "_ADAPTERS", tmp_path / "rfkill0")
    assert await problems.bluetooth_problem() is None
    bluez.power(False)
    wear(bench, bluez.add(Strap()))
    await bench.until_problem("bluetoothctl power on")
    (tmp_path / "rfkill0").mkdir()
    for name, text in (("type", "bluetooth\n"), ("soft", "1\n"), ("hard", "0\n")):
        (tmp_path / "rfkill0" / name).write_text(text)
    assert "rfkill unblock" in await problems.bluetooth_problem()
    (tmp_path / "rfkill0" / "soft").write_text("0\n")
    bluez.power(True)
    await bench.until_state("streaming")
    bluez.remove_adapter()
    await bench.supervisor.scan(0.01)
    assert "no Bluetooth LE adapter" in await problems.bluetooth_problem()
    (tmp_path / "rfkill0" / "hci0").touch()
    assert "systemctl restart bluetooth" in await problems.bluetooth_problem()


async def test_names_the_cure_when_there_is_no_bus(bench):
    bench.connect("hr:A0:9E:1A:00:00:01")
    await bench.until_problem("service is not running")
    assert await problems.bluetooth_problem() == bench.status.problem


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists its adapters")
@pytest.mark.parametrize("error", [TimeoutError(), FileNotFoundError()])
def test_a_service_that_has_no_adapter_to_start_for(error, monkeypatch, tmp_path):
    monkeypatch.setattr(problems, "_ADAPTERS", tmp_path)
    assert "no Bluetooth LE adapter" in problems.explain_bluetooth(error)
    (tmp_path / "hci0").mkdir()
    assert "adapter" not in problems.explain_bluetooth(error)


def test_a_forbidden_port_names_the_group(home):
    assert "usermod -aG dialout" in explain_port(str(home / "port"), OSError(errno.EACCES, "no"))
