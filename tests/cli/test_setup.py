import grp
import os
from dataclasses import replace

import pytest

from napterm import paths
from napterm.alarm import controls, outputs
from napterm.alarm.controls import Control
from napterm.alarm.outputs import Output
from napterm.cli import console, dashboard, main, phone, remote, scan, setup
from napterm.cli.setup import access, backups, devices, speaker, talk, trial
from napterm.config import load_config
from napterm.control import systemd
from napterm.model.devices import FoundDevice, ScanResult
from napterm.model.sleeper import Profile

CTRL_C = object()


@pytest.fixture(autouse=True)
def stand_ins(bedside, monkeypatch):
    bedside.write_script("systemctl", "#!/bin/sh\necho active\n")
    bedside.write_script("loginctl", "#!/bin/sh\nexit 1\n")
    bedside.write_script("sudo", f'#!/bin/sh\necho "$@" >> {bedside.folder}/sudo\n')
    for name in ("PATH", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, bedside.env[name])
    monkeypatch.setattr(systemd, "lingers", (bedside.folder / "sudo").exists)
    monkeypatch.setattr(speaker, "_CARDS", bedside.folder / "no-cards")


@pytest.fixture
def answers(monkeypatch):
    """Each must be asked for, and no more."""
    waiting = []

    def read(prompt):
        print(prompt)
        if (answer := waiting.pop(0)) is CTRL_C:
            raise KeyboardInterrupt
        return answer

    monkeypatch.setattr(talk, "read", read)
    monkeypatch.setattr(console, "can_ask", lambda: True)
    yield waiting
    assert waiting == []


@pytest.fixture(autouse=True)
def sinks(monkeypatch):
    found = {
        name: Output(name.upper(), name, False, muted, 0.5, controls=(control,))
        for name, muted in (("tv", False), ("usb", True))
        for control in [Control("pactl", name, (), 0.5, muted)]
    }

    async def listed():
        return list(found.values())

    async def play(output, clip):
        return True

    async def turn(output, volume):
        control = replace(output.controls[0], volume=volume, muted=False)
        return await put_back(control)

    async def put_back(c):
        found[c.owner] = replace(found[c.owner], volume=c.volume, muted=c.muted, controls=(c,))
        return True

    for name, stand_in in (("list_outputs", listed), ("play_on", play), ("set_volume", turn)):
        monkeypatch.setattr(outputs, name, stand_in)
    monkeypatch.setattr(controls, "put_back", put_back)
    return found


def test_without_a_terminal_it_lists_its_questions(home, capsys):
    assert main(["setup"]) == 2
    out, err = capsys.readouterr()
    assert all(title in out for title in ("Speaker", "Phone", "Service", "Trial nap"))
    assert "ssh -t" in err
    assert list(home.iterdir()) == []


def test_the_speaker_that_is_heard_is_kept_and_shown_next_time(home, answers, sinks, capsys):
    mine = "# mine\n[alarm]\nsnooze_min = 9  # long\n"
    (home / "config.toml").write_text(mine)
    answers += ["", "", "", "r", "y", "++", "", "s", "", "s", "what", "n"]
    assert main(["setup"]) == 0
    assert (home / "config.toml").read_text() == f'{mine}device = "usb"\n'
    assert (sinks["usb"].muted, sinks["usb"].volume) == (False, pytest.approx(0.7))
    assert "The alarm was not tried" in capsys.readouterr().out
    answers += ["", CTRL_C]
    assert main(["setup"]) == 130
    assert "USB, at 70%.\nPlay a sound to find it? [y/N]" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("typed", "device", "muted"), [(["", ""], None, True), (["", "", "y", "100"], "usb", False)]
)
def test_ctrl_c_puts_back_a_volume_that_was_not_agreed(answers, sinks, typed, device, muted):
    answers += ["", *typed, CTRL_C]
    assert main(["setup"]) == 130
    assert (load_config().device, sinks["usb"].muted, sinks["usb"].volume) == (device, muted, 0.5)


@pytest.mark.parametrize("nap", [{"phase": "sleeping"}, {"up_check_in_s": 60}])
def test_a_nap_that_begins_meanwhile_ends_setup(answers, monkeypatch, capsys, nap):
    status = remote.no_engine_status()
    monkeypatch.setattr(remote, "fetch_status", lambda: status if answers else status | nap)
    answers += ["y"]
    assert main(["setup"]) == 1
    out, err = capsys.readouterr()
    assert "Playing" not in out
    assert "A nap is running" in err


@pytest.mark.parametrize("answer", ["", "y"])
def test_sudo_needs_a_yes_and_the_service_needs_linger(bedside, answers, capsys, answer):
    answers += [answer]
    backups.add_service()
    assert "  sudo loginctl enable-linger " in capsys.readouterr().out
    assert (bedside.folder / "sudo").exists() == systemd.unit_file().exists() == bool(answer)
    if answer:
        assert backups.service_state()[0]
        systemd.unit_file().write_text('ExecStart="/gone/python" -m napterm.engine')
        assert backups.service_state() == (False, "It runs another copy of napterm.")


def test_only_known_cures_are_offered_and_a_group_only_once(bedside, answers, monkeypatch, capsys):
    problem = "Run `sudo usermod -aG input $USER`."
    answers += ["y"]
    access.mend(["It said: `sudo true`", problem])
    monkeypatch.setattr(os, "getuid", lambda: 54321)
    monkeypatch.setattr(grp, "getgrall", lambda: [grp.struct_group(("input", "", 54, ["54321"]))])
    access.mend([problem])
    assert (bedside.folder / "sudo").read_text().split()[:-1] == ["usermod", "-aG", "input"]
    assert capsys.readouterr().out.count("sudo reboot") == 2


@pytest.mark.parametrize(("typed", "kept"), [(["y"], True), (["", ""], False)])
def test_the_phone_is_kept_only_if_it_rang(answers, monkeypatch, typed, kept):
    monkeypatch.setattr(phone, "send_test", lambda topic: "")
    answers += ["", *typed]
    backups.add_phone()
    assert bool(load_config().topic) == kept


def test_enter_takes_no_doubtful_device(answers, monkeypatch):
    strap = FoundDevice("hr", "A0:9E:1A:12:34:56")
    found = (FoundDevice("button", "Keys", problem="Keyboard?"), FoundDevice(None, "/port"), strap)

    async def scanned(seconds):
        return ScanResult(found)

    chosen = []
    monkeypatch.setattr(scan, "scan", scanned)
    monkeypatch.setattr(devices, "_connect", chosen.append)
    answers += ["9", "toaster:1", "r", "", "y", "2", "n", "y", ""]
    devices.find()
    assert chosen == [strap, FoundDevice("accel", "/port")]


def test_the_trial_rings_on_the_real_engine_and_leaves_no_trace(
    bedside, store, answers, monkeypatch
):
    monkeypatch.setattr(trial, "SECONDS", 0.1)
    phases = []
    monkeypatch.setattr(
        trial, "_let_it_ring", lambda: phases.append(remote.fetch_status()["phase"])
    )
    answers += ["y"]
    assert trial.nap()
    assert (phases, remote.fetch_status()["phase"]) == (["ringing"], "idle")
    remote.stop_engine(hand_over=False)
    assert (store.profiles(), store.nap_counts()) == ([Profile()], {"default": 0})


def test_setup_is_offered_once_and_never_to_a_script(home, answers, monkeypatch):
    assert dashboard._offer_setup()  # NAPTERM_HOME is set
    monkeypatch.setattr(paths, "home", lambda: None)
    monkeypatch.setattr(paths, "data_dir", lambda: home)
    monkeypatch.setattr(setup, "guide", pytest.fail)
    assert dashboard._is_first_start()
    answers += ["asdf", "n"]
    assert dashboard._offer_setup()
    assert not answers
    assert not dashboard._is_first_start()
