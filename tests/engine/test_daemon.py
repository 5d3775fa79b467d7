import subprocess
import sys

from napterm.control import systemd
from tools.bedside import wait_for


def test_an_engine_started_on_demand_leaves_when_idle(bedside):
    impatient = (
        "from napterm.engine import __main__, daemon, engine; "
        "engine.IDLE_S = daemon._LOOK_AROUND_S = 0.1; __main__.main()"
    )
    subprocess.run([sys.executable, "-c", impatient, "--detach"], env=bedside.env, check=True)
    wait_for(lambda: not bedside.processes())
    assert "The engine stops" in (bedside.home / "napterm.log").read_text()


def test_the_command_in_installed_units_runs_naps_until_it_is_told_to_stop(bedside):
    command = [sys.executable, "-P", "-m", "napterm.engine", "--service"]
    assert f" {' '.join(command[1:])}\n" in systemd.unit_text()
    env = bedside.env | {"NAPTERM_RUNTIME_DIR": str(bedside.folder)}
    service = subprocess.Popen(command, env=env, cwd=bedside.folder)
    wait_for((bedside.home / "engine.sock").exists)
    assert bedside.json("start", "--limit", "0.001")["engine_pid"] == service.pid
    wait_for(bedside.sounds)
    bedside.run("engine", "stop")
    assert service.wait(30) == 3  # the one code after which those units do not restart it
    assert wait_for(lambda: not bedside.processes())
