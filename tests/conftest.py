import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from napterm.store.store import Store
from tools.bedside import Bedside

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Or each of the many processes that the tests start would compile napterm anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(autouse=True)
def home(monkeypatch):
    """A NAPTERM_HOME of the test's own, short enough to hold a socket."""
    path = Path(tempfile.mkdtemp(prefix="nap")).resolve()
    monkeypatch.setenv("NAPTERM_HOME", str(path))
    # No test may reach the machine's own Bluetooth.
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={path}/no-bus")
    yield path
    shutil.rmtree(path, ignore_errors=True)


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("NAPTERM_CORPUS")
    if not folder:
        pytest.skip("needs real recordings: set NAPTERM_CORPUS to their folder")
    return Path(folder)


@pytest.fixture
def bedside(home, tmp_path):
    """The real `napterm` in the test's home. Whatever it leaves running is ended."""
    bedside = Bedside(tmp_path, home)
    yield bedside
    bedside.kill_all()


@pytest.fixture
def store(home):
    with Store.open() as store:
        yield store
