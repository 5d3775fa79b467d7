import asyncio

import pytest

from napterm.alarm.ntfy import PATIENCE_S, NtfyError, Topic
from napterm.alarm.phone import Phone
from tests.alarm.stand_in_ntfy import TOPIC, StandInNtfy, until

OK = b"HTTP/1.1 200 OK\r\n\r\n"


@pytest.fixture
async def ntfy():
    async with StandInNtfy() as server:
        yield server


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (b"HTTP/1.1 307 X\r\nLocation: /nap-secret/moved\r\n\r\n", "redirects"),
        (b"HTTP/1.1 429 nap-secret\r\n\r\n", "too many"),
        (b"HTTP/1.1 403 X\r\n\r\n", "login"),
        (b"nap-secret \x1b[2J\r\n\r\n", "as an ntfy server does"),
        (b"HTTP/1.1 200 OK\r\nX: " + b"x" * 200_000, "as an ntfy server does"),
    ],
    ids=range(5),
)
async def test_a_bad_answer_is_named_without_the_topic(ntfy, fault, words):
    ntfy.fault = fault
    with pytest.raises(NtfyError, match=words) as caught:
        await Topic(ntfy.url, TOPIC).withdraw("key")
    assert TOPIC not in str(caught.value)
    assert len(ntfy.requests) == 1


async def test_a_silent_server_is_given_up(ntfy, clock):
    ntfy.fault = b""
    asking = asyncio.create_task(Topic(ntfy.url, TOPIC).can_withdraw())
    await until(lambda: ntfy.requests)
    await clock.skip(PATIENCE_S)
    with pytest.raises(NtfyError, match="does not answer"):
        await asking


async def test_junk_is_passed_over_and_an_endless_line_ends_the_stream(ntfy):
    junk = b'\xff\n[1]\n{"event":"message","message":7}\n' + b"[" * 5000 + b"\n"
    ntfy.fault = OK + junk + b'{"event":"message","message":"hi"}\n' + b"x" * 100_000
    heard = []

    async def listen():
        async for reply in Topic(ntfy.url, TOPIC).replies():
            heard.append(reply)

    with pytest.raises(NtfyError, match="too much"):
        await listen()
    assert list(filter(None, heard)) == ["hi"]


async def test_asking_about_withdrawal_sends_the_phone_nothing(ntfy):
    assert await Topic(ntfy.url, TOPIC).can_withdraw()
    assert ntfy.requests == [("DELETE", f"/{TOPIC}-reply/probe")]


async def test_the_messages_are_few_and_span_the_alarm(clock):
    began, sent = clock.now(), []

    class Counting(Topic):
        async def publish(self, *_):
            sent.append(clock.now() - began)

        async def replies(self):
            yield await asyncio.Future()

    phone = Phone(clock, print)
    phone.follow(Counting("", TOPIC), "token", ringing=True, asking=False)
    await clock.skip(3600, 10)
    await phone.close()
    assert len(sent) == 23
    assert sent[1] - sent[0] < 60
    assert sent[-1] > 28 * 60
