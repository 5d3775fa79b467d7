import shutil
import subprocess

import pytest

from napterm.control import systemd


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_accepts_the_unit(tmp_path, monkeypatch):
    monkeypatch.setenv("NAPTERM_HOME", str(tmp_path / 'an "odd" 100% home'))
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    unit = tmp_path / systemd.unit_name()
    unit.write_text(systemd.unit_text())
    done = subprocess.run(["systemd-analyze", "--user", "verify", unit], capture_output=True)
    assert (done.returncode, unit.name.encode() in done.stderr) == (0, False), done.stderr
