import json
from dataclasses import replace

import pytest

from napterm.control import requests
from napterm.engine import handlers
from napterm.model.naps import Ending, Phase
from napterm.model.sleeper import Profile
from tests.alarm.stand_in_ntfy import TOPIC, StandInNtfy, until


@pytest.fixture
async def ntfy(home):
    async with StandInNtfy() as server:
        (home / "config.toml").write_text(f'[ntfy]\nserver = "{server.url}"\ntopic = "{TOPIC}"\n')
        yield server


@pytest.fixture
async def rig(ntfy, rig):
    """It leaves nothing for another process to withdraw."""
    yield rig
    ntfy.fault = None
    stop(rig)
    await until(lambda: not ntfy.scheduled)


def stop(rig):
    handlers.stop(rig.engine)
    rig.engine.tick()


async def noted(home, sure=True):
    note = home / "phone-backstop.json"
    await until(lambda: note.exists() and json.loads(note.read_text())[0]["sure"] == sure)


async def ring(rig, ntfy, seconds):
    before = len(ntfy.published)
    await rig.skip(seconds, seconds)
    await until(lambda: len(ntfy.published) > before and ntfy.listeners)


async def test_the_phone_snoozes_and_stops_and_old_presses_do_nothing(rig, ntfy, home):
    await rig.start(limit_min=2)
    await noted(home)
    assert list(ntfy.scheduled.values()) == [pytest.approx(180, abs=5)]
    await ring(rig, ntfy, 120)
    ntfy.press("Snooze")
    ntfy.press("Snooze")
    await until(lambda: max(ntfy.scheduled.values()) > 350)
    assert (len(ntfy.scheduled), rig.engine.running.nap.outcome.snoozes) == (1, 1)
    await ring(rig, ntfy, 300)
    ntfy.press("Stop", message=0)
    ntfy.press("Snooze")
    await until(lambda: rig.engine.phase is not Phase.RINGING)
    assert rig.engine.phase is Phase.SNOOZED
    ntfy.press("Stop")
    await until(lambda: rig.engine.phase is Phase.RATING and not ntfy.listeners)
    assert rig.engine.running.nap.outcome.ending is Ending.DISMISSED


async def test_a_restart_keeps_the_backstop_and_the_buttons(rig, ntfy, home):
    await rig.start(limit_min=2)
    await noted(home)
    await rig.restart(30)
    await ring(rig, ntfy, 90)
    assert sum(method == "POST" and path != "/" for method, path in ntfy.requests) == 1
    await rig.restart(1)
    ntfy.press("Stop", message=0)
    await until(lambda: rig.engine.phase is Phase.RATING and not ntfy.scheduled)


async def test_a_backstop_is_withdrawn_after_the_engine_has_gone(rig, ntfy, home):
    await rig.start()
    await noted(home)
    stop(rig)
    await rig.engine.close(come_back=False)
    assert ntfy.scheduled
    await until(lambda: not ntfy.scheduled)
    rig.open()
    await until(lambda: not (home / "phone-backstop.json").exists())


async def test_a_failed_withdrawal_is_warned_of_and_tried_again(rig, ntfy, home):
    await rig.start()
    await noted(home)
    ntfy.fault = b"HTTP/1.1 500 X\r\n\r\n"
    stop(rig)
    await until(lambda: "may still ring" in str(rig.engine.status().warnings))
    ntfy.fault = None
    await rig.skip(5)
    await until(lambda: not ntfy.scheduled and not rig.engine.outside.warnings)


async def test_an_old_server_gets_no_backstop(rig, ntfy):
    ntfy.old = True
    await rig.start(limit_min=0.1)
    await until(lambda: ntfy.requests)
    await ring(rig, ntfy, 6)
    assert [path for method, path in ntfy.requests if method == "POST"] == ["/"]


async def test_a_hung_server_is_only_a_warning(rig, ntfy, speaker, caplog):
    ntfy.fault = b""
    await rig.start(limit_min=1)
    await until(lambda: ntfy.requests)
    await rig.skip(60)
    await until(lambda: speaker.heard and rig.engine.outside.warnings)
    assert "does not answer" in caplog.text
    assert TOPIC not in caplog.text + str(rig.engine.status())


async def test_without_a_topic_nothing_connects(rig, ntfy, home, speaker):
    (home / "config.toml").write_text(f'[ntfy]\nserver = "{ntfy.url}"\n')
    await rig.start(limit_min=1)
    await rig.skip(60)
    await until(lambda: speaker.heard)
    await rig.stored(lambda store: None)
    assert ntfy.requests == []


async def test_each_event_runs_once_through_restarts(rig, home):
    script = 'echo "$NAPTERM_EVENT $NAPTERM_LIMIT_S $NAPTERM_ENDING$0" >> seen'
    command = json.dumps(["/bin/sh", "-c", script, ";$x"])
    events = ["start", "asleep", "before_alarm", "ring", "snooze", "end"]
    lines = [f"{event} = {command}" for event in events]
    (home / "config.toml").write_text("\n".join(["[events]", "before_alarm_min = 1", *lines]))
    (seen := home / "seen").touch()
    await rig.start(limit_min=10)
    rig.engine.running.nap.outcome = replace(rig.engine.running.nap.outcome, onset_s=0.0)
    rig.engine.tick()
    for seconds in (0, 550, 50):
        await rig.skip(seconds, 50)
        await rig.restart()
    await rig.ask(requests.Snooze())
    await rig.restart(300)
    stop(rig)
    expected = [f"{event} 600 ;$x" for event in [*events[:-1], "ring"]] + ["end 600 dismissed;$x"]
    await until(lambda: len(seen.read_text().splitlines()) >= len(expected))
    assert sorted(seen.read_text().splitlines()) == sorted(expected)


async def test_a_missing_program_is_warned_of_at_once_and_a_failure_later(rig, home):
    (home / "config.toml").write_text('[events]\nend = ["./gone"]\nstart = ["false"]\n')
    await rig.start()
    assert "events.end will fail" in str(rig.engine.status().warnings)
    await until(lambda: "events.start ended with code 1" in str(rig.engine.status().warnings))


async def test_the_phone_is_asked_if_you_are_up_and_backs_the_question(rig, ntfy, home):
    await rig.stored(lambda store: store.update_profile(None, Profile(are_you_up_min=5)))
    await rig.start(limit_min=2)
    await noted(home)
    await ring(rig, ntfy, 120)
    ntfy.press("Stop")
    await until(lambda: not ntfy.listeners and max(ntfy.scheduled.values()) > 400)
    await ring(rig, ntfy, 301)
    assert rig.engine.running.nap.asking_up  # the old Stop, which the server repeats, is no answer
    ntfy.press("Yes")
    await until(lambda: not ntfy.scheduled and not ntfy.listeners)
    assert rig.engine.status().up_check_in_s is None
