import time

import pytest

from napterm.errors import NaptermError
from napterm.recordings.read import read_recording


@pytest.fixture
def read(tmp_path):
    """Read text or bytes from a file whose name tells nothing."""

    def read(content, channel=None, name="data"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(str(path), channel)

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The message with which some content is refused, after the folder's name."""

    def refusal(content, channel=None):
        with pytest.raises(NaptermError) as caught:
            read(content, channel)
        return str(caught.value).removeprefix(f"{tmp_path}/")

    return refusal


@pytest.fixture(autouse=True)
def central_european_time():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()
