import os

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
