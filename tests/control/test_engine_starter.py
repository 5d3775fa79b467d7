import socket
from concurrent.futures import ThreadPoolExecutor

from tools.bedside import Bedside


def test_racing_starts_get_one_engine_and_one_nap_past_a_stale_socket(bedside):
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(str(bedside.home / "engine.sock"))
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda _: bedside.run("start", check=False), range(3)))
    assert sorted(run.returncode for run in runs) == [0, 1, 1]
    assert sum("already running" in run.stderr for run in runs) == 2
    assert (bedside.home / "napterm.log").read_text().count("The engine starts") == 1


def test_a_very_long_home_is_no_obstacle(tmp_path):
    bedside = Bedside(tmp_path, tmp_path / ("long " * 40) / ("é" * 100))
    try:
        started = bedside.run("start", "--by", "23:59", "--limit", "5")
        assert "Rings at" in started.stdout
        assert "No sensor" in started.stderr
        assert "plain timer" in bedside.run("status").stdout
        assert "Nap cancelled" in bedside.run("engine", "stop").stdout
    finally:
        bedside.kill_all()
