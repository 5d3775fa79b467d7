import json

import pytest

from napterm.cli import main
from napterm.control import systemd


@pytest.fixture(autouse=True)
def stand_ins(bedside, monkeypatch):
    log = bedside.folder / "systemctl.log"
    bedside.write_script("systemctl", f'#!/bin/sh\necho "$2" >> {log}\necho active\n')
    bedside.write_script("loginctl", "#!/bin/sh\nexit 1\n")
    for name in ("PATH", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, bedside.env[name])
    monkeypatch.setattr(systemd, "lingers", (bedside.folder / "linger").exists)


def service(capsys, action):
    assert main(["service", action, "--json"]) == 0
    out, err = capsys.readouterr()
    return json.loads(out), err


def test_the_service_is_installed_and_removed(bedside, capsys):
    assert not service(capsys, "status")[0]["installed"]
    facts, warning = service(capsys, "install")
    assert (facts["installed"], facts["active"], facts["linger"]) == (True, True, False)
    assert "loginctl enable-linger" in warning
    assert not service(capsys, "remove")[0]["installed"]
    calls = (bedside.folder / "systemctl.log").read_text().split()
    assert calls[:3] == ["daemon-reload", "enable", "restart"]
    assert "disable" in calls


def test_linger_is_turned_on_where_users_may(bedside, capsys):
    bedside.write_script("loginctl", f"#!/bin/sh\ntouch {bedside.folder}/linger\n")
    facts, warning = service(capsys, "install")
    assert (facts["linger"], warning) == (True, "")
    assert "goes on after you log out" in facts["message"]


def test_a_systemd_that_cannot_be_reached_gets_the_cure(bedside, capsys):
    bedside.write_script("systemctl", "#!/bin/sh\necho 'No medium found' >&2\nexit 1\n")
    assert main(["service", "install"]) == 1
    assert "No medium found. Log in as this user" in capsys.readouterr().err
