"""Speaks to an ntfy server, and trusts it with nothing.

Every wait is bounded and can be cancelled. No redirect is followed, and no error repeats the
server's words, since either could give the topic away.
"""

import asyncio
import json
import socket
import ssl
import threading
from collections.abc import AsyncGenerator
from concurrent.futures import Future
from contextlib import aclosing, suppress
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import SplitResult, urlsplit

from napterm.config import Config
from napterm.errors import NaptermError

PATIENCE_S = 15.0
_SILENCE_S = 100.0  # a server says something every 45 s
_CHUNK = 16384
_MOST_STREAMED = 1_000_000
_TOO_MANY = 429
_LOGIN = "asks for a login, which napterm cannot give"
_REFUSALS = {401: _LOGIN, 403: _LOGIN, _TOO_MANY: "has had too many messages, and takes no more"}


class NtfyError(NaptermError):
    def __init__(self, server: str, what: str, status: int = 0) -> None:
        super().__init__(f"{urlsplit(server).netloc} {what}.")
        self.status = status

    @property
    def lasting(self) -> bool:
        """Whether the server has understood, and would say no again."""
        return 400 <= self.status < 500 and self.status not in (408, _TOO_MANY)

    def pause_s(self, failures: int) -> float:
        """How long to wait before the next try."""
        return 60.0 if self.status == _TOO_MANY or self.lasting else min(5.0 * failures, 30.0)


@dataclass(frozen=True)
class Topic:
    """The phone subscribes to `name`, and its buttons publish to a second topic."""

    server: str
    name: str = field(repr=False)

    @classmethod
    def of(cls, config: Config) -> Self | None:
        server = config.server
        return cls(server.rstrip("/"), config.topic) if server and config.topic else None

    @property
    def _replies(self) -> str:
        return f"{self.name[:58]}-reply"

    async def publish(self, title: str, message: str, buttons: dict[str, str]) -> None:
        """`buttons` maps each label to the text that it sends to `replies`."""
        url = f"{self.server}/{self._replies}"
        actions = [
            {"action": "http", "label": label, "url": url, "body": body, "clear": True}
            for label, body in buttons.items()
        ]
        fields = {"topic": self.name, "title": title, "message": message, "priority": 5}
        await self._ask("POST", "", json.dumps(fields | {"actions": actions}), {})

    async def schedule(self, key: str, delay_s: float, title: str, message: str) -> None:
        """Replaces what is pending under `key`. A server too old for that refuses the path."""
        headers = {"Title": title, "Priority": "5", "Delay": f"{delay_s:.0f}s"}
        await self._ask("POST", f"{self.name}/{key}", message, headers)

    async def withdraw(self, key: str) -> None:
        await self._ask("DELETE", f"{self.name}/{key}", "", {})

    async def can_withdraw(self) -> bool:
        """Tried on the second topic, since an iPhone shows each withdrawal as a blank row."""
        try:
            await self._ask("DELETE", f"{self._replies}/probe", "", {})
        except NtfyError as error:
            if error.status in (400, 404, 405, 501):
                return False
            raise
        return True

    async def replies(self) -> AsyncGenerator[str]:
        """What the buttons have sent lately, and then as it comes. "" is a sign of life."""
        rest, total = b"", 0
        path = f"{self._replies}/json?since=10m"
        async with aclosing(self._exchange("GET", path, "", {})) as chunks:
            async for chunk in chunks:
                *lines, rest = (rest + chunk).split(b"\n")
                total += len(chunk)
                if len(rest) > _CHUNK or total > _MOST_STREAMED:
                    raise NtfyError(self.server, "sends far too much")
                for line in lines:
                    yield _message(line)
                    await asyncio.sleep(0)  # a flood must leave the alarm its turn

    async def _ask(self, method: str, path: str, body: str, headers: dict[str, str]) -> None:
        async with aclosing(self._exchange(method, path, body, headers)) as chunks:
            await anext(chunks)

    async def _exchange(
        self, method: str, path: str, body: str, headers: dict[str, str]
    ) -> AsyncGenerator[bytes]:
        """Yields b"" once the request is accepted, and then the answer's body."""
        import h11

        url, data, writer = urlsplit(self.server), body.encode(), None
        http = h11.Connection(h11.CLIENT)
        headers = headers | {"Host": url.netloc, "User-Agent": "napterm", "Connection": "close"}
        headers["Content-Length"] = str(len(data))

        async def receive() -> object:
            while True:
                await asyncio.sleep(0)
                event = http.next_event()
                if event is h11.NEED_DATA:
                    http.receive_data(await reader.read(_CHUNK))
                else:
                    return event

        try:
            async with asyncio.timeout(PATIENCE_S):
                reader, writer = await _connect(url)
                target = f"{url.path}/{path}"
                head = h11.Request(method=method, target=target, headers=list(headers.items()))
                for part in (head, h11.Data(data), h11.EndOfMessage()):
                    writer.write(http.send(part) or b"")
                response = await receive()
            if not isinstance(response, h11.Response):
                raise NtfyError(self.server, "does not answer as an ntfy server does")
            if (status := response.status_code) >= 300:
                other = "redirects to another address" if status < 400 else "answers with an error"
                raise NtfyError(self.server, f"{_REFUSALS.get(status, other)} ({status})", status)
            yield b""
            while isinstance(event := await asyncio.wait_for(receive(), _SILENCE_S), h11.Data):
                yield bytes(event.data)
        except TimeoutError:
            raise NtfyError(self.server, "does not answer") from None
        except ssl.SSLError:
            raise NtfyError(self.server, "has no certificate that can be trusted") from None
        except (OSError, ValueError):
            raise NtfyError(self.server, "cannot be reached") from None
        except h11.ProtocolError:
            raise NtfyError(self.server, "does not answer as an ntfy server does") from None
        finally:
            if writer:
                writer.transport.abort()


def _message(line: bytes) -> str:
    with suppress(ValueError, RecursionError):
        match json.loads(line):
            case {"event": "message", "message": str(message)}:
                return message
    return ""


async def _connect(url: SplitResult) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
    """A name lookup can hang, so it gets a thread that nothing else needs or waits for."""
    opened: Future[tuple[socket.socket, ssl.SSLContext | None]] = Future()
    opened.set_running_or_notify_cancel()

    def dial() -> None:
        try:
            tls = ssl.create_default_context() if url.scheme == "https" else None
            address = (url.hostname, url.port or (443 if tls else 80))
            opened.set_result((socket.create_connection(address, PATIENCE_S / 3), tls))
        except (OSError, ValueError) as error:
            opened.set_exception(error)

    threading.Thread(target=dial, daemon=True).start()
    try:
        sock, tls = await asyncio.wrap_future(opened)
    except asyncio.CancelledError:
        opened.add_done_callback(
            lambda late: None if late.exception() else late.result()[0].close()
        )
        raise
    name = url.hostname if tls else None
    return await asyncio.open_connection(sock=sock, ssl=tls, server_hostname=name)
