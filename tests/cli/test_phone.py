import argparse
import asyncio

import pytest

from napterm.cli import phone
from napterm.config import load_config
from napterm.errors import NaptermError
from tests.alarm.stand_in_ntfy import StandInNtfy


async def run(*words):
    parser = argparse.ArgumentParser()
    phone.add_arguments(parser)
    return await asyncio.to_thread(phone.run, parser.parse_args(words))


async def test_set_up_again_anew_and_off(home, capsys):
    file, mine = home / "config.toml", "# mine\n[alarm]\nsnooze_min = 9  # long\n"
    file.write_text(mine)
    async with StandInNtfy() as ntfy:
        await run("--server", ntfy.url + "/")
        topic, said = load_config().topic, capsys.readouterr().out
        assert all(words in said for words in (topic, "not heard", "will still ring"))
        ntfy.old = True
        await run()
        assert "will not ring" in capsys.readouterr().out
        await run("--new-topic")
    assert [message["topic"] == topic for message in ntfy.published] == [True, True, False]
    with pytest.raises(NaptermError, match="cannot be reached"):
        await run()
    await run("--off")
    assert (load_config().topic, load_config().server) == ("", ntfy.url)
    assert file.read_text().startswith(mine)
    assert file.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("text", "server"),
    [
        ("[alarm", "http://127.0.0.1"),
        ("ntfy = 1", "http://127.0.0.1"),
        ("", "127.0.0.1"),
        ("", "http://me:word@127.0.0.1"),
        ('[ntfy]\nserver = "127.0.0.1"\ntopic = "a"', None),
        ('[ntfy]\nsever = "http://127.0.0.1"\ntopic = "a"', None),
    ],
)
def test_a_mistake_changes_nothing_and_never_means_the_public_server(home, text, server):
    (home / "config.toml").write_text(text)
    with pytest.raises(NaptermError):
        phone.switch_on(server)
    assert (home / "config.toml").read_text() == text
    assert phone.Topic.of(load_config()) is None
