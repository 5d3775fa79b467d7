import grp
import os

import pytest

from napterm.sources.transport import ports
from napterm.sources.transport.problems import serial_problem


def test_twin_adapters_are_named_by_their_sockets(plug, home):
    for folder in ("by-id", "by-path"):
        (home / folder).mkdir()
    for number in "01":
        os.symlink(plug(f"ttyUSB{number}", 0x1A86), home / "by-path" / f"socket{number}")
    os.symlink(home / "ttyUSB1", home / "by-id" / "usb-1a86_USB2.0-Serial")
    found = [port.path for port in ports.find_ports()]
    assert found == [f"{home}/by-path/socket0", f"{home}/by-path/socket1"]


def test_a_port_that_may_not_be_opened_names_its_cure(plug, monkeypatch):
    plug("ttyUSB0", 0x1A86)
    assert serial_problem() is None
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert "usermod -aG" in serial_problem()


@pytest.mark.parametrize(
    ("serial0", "others", "offered"),
    [("ttyS0", [], ["serial0"]), ("ttyAMA10", ["ttyAMA0"], ["ttyAMA0"]), ("ttyAMA10", [], [])],
)
def test_a_pis_pins_are_offered_once_and_its_debug_socket_never(
    plug, home, serial0, others, offered
):
    os.symlink(plug(serial0), home / "serial0")
    for name in others:
        plug(name)
    found = [port.path for port in ports.find_ports() if port.external]
    assert found == [str(home / name) for name in offered]


def test_a_login_console_is_not_cured_by_joining_a_group(plug, monkeypatch):
    monkeypatch.setattr(grp, "getgrgid", lambda _: grp.struct_group(("tty", "x", 5, [])))
    assert "raspi-config" in ports.no_access(plug("ttyS0"))
