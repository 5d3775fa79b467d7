"""The engine's private socket. Each connection carries one request."""

import asyncio
import logging
import os
import socket
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import msgspec

from napterm import paths
from napterm.control import requests
from napterm.control.blocking_client import OTHER_VERSION, PROTOCOL
from napterm.engine import handlers
from napterm.engine.engine import Engine
from napterm.errors import NaptermError, UsageError
from napterm.model.status import Update

log = logging.getLogger(__name__)

_MOST_CLIENTS = 64  # the alarm needs descriptors too
_LONGEST_REQUEST = 2**16
_PATIENCE_S = 20.0
_LONGEST_SCAN_S = 60.0
# These mean the same in every version, so that an upgraded client can end an older engine.
_TIMELESS = (requests.GetStatus, requests.Stop, requests.Shutdown)


class _Envelope(msgspec.Struct):
    protocol: int


class Server:
    def __init__(self, engine: Engine, shut_down: Callable[[], None]) -> None:
        self._engine = engine
        self._shut_down = shut_down
        self._clients: dict[asyncio.StreamWriter, bool] = {}  # whether each has sent a request
        self._server: asyncio.Server | None = None
        self._path = paths.socket_file()
        self._inode: int | None = None

    @property
    def displaced(self) -> bool:
        """Whether another engine has the socket, as it may once the lock's file is deleted."""
        return self._server is not None and _inode(self._path) not in (None, self._inode)

    async def listen(self) -> None:
        """Listen, or listen again if the socket has been removed or replaced."""
        if self._server and _inode(self._path) == self._inode:
            return
        listener, self._inode = _bind(self._path), _inode(self._path)
        if self._server:
            self._server.close()
        self._server = await asyncio.start_unix_server(
            self._serve, sock=listener, limit=_LONGEST_REQUEST
        )

    def close(self) -> None:
        if self._server:
            if not self.displaced:
                with suppress(OSError):
                    self._path.unlink()
            self._server.close()
        for client in self._clients:
            client.close()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(self._clients) >= _MOST_CLIENTS:
            oldest = min(self._clients, key=self._clients.__getitem__)  # a silent one, if any
            del self._clients[oldest]
            oldest.transport.abort()
        self._clients[writer] = False
        try:
            try:
                await self._answer(await _read_request(reader), reader, writer)
            except NaptermError as error:
                await _send(writer, {"error": str(error), "usage": isinstance(error, UsageError)})
            except (ConnectionError, TimeoutError):
                raise
            except Exception:
                log.exception("A request failed")
                await _send(
                    writer, {"error": f"The engine failed at that. See {paths.log_file()}."}
                )
        except (OSError, asyncio.CancelledError):
            writer.transport.abort()
        finally:
            self._clients.pop(writer, None)
            writer.close()

    async def _answer(
        self, request: requests.Request, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        engine = self._engine
        self._clients[writer] = True
        match request:
            case requests.GetStatus():  # polling must not keep an idle engine alive
                await _send(writer, {"ok": engine.status()})
            case requests.Watch():
                await self._stream(request.live, reader, writer)
            case requests.Scan():
                engine.touch()
                seconds = min(max(request.seconds, 0), _LONGEST_SCAN_S)
                await _send(writer, {"ok": await engine.sensors.supervisor.scan(seconds)})
            case requests.Shutdown():
                said = "The engine has stopped."
                if not request.hand_over:
                    said = f"{handlers.stop_for_good(engine)} {said}".lstrip()
                self._shut_down()
                await _send(writer, {"ok": requests.Done(said, engine.status())})
            case _:
                engine.touch()
                message = await handlers.act(engine, request)
                await _send(writer, {"ok": requests.Done(message, engine.status())})

    async def _stream(
        self, live: bool, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        """A client that reads slowly skips updates, and one that stops reading is dropped."""
        engine = self._engine
        engine.watchers += 1
        hung_up = asyncio.ensure_future(reader.read(1))
        try:
            if engine.script and not engine.last_uid:
                await engine.start(requests.Start(), scripted=True)
            elif engine.alarm.warnings and not engine.napping:
                engine.tasks.start(engine.check_alarm())  # the user may have mended it
            engine.tick()
            while not hung_up.done():
                changed = engine.changed
                await _send(
                    writer, {"ok": Update(engine.status(), engine.live() if live else None)}
                )
                await changed.wait()
        finally:
            engine.watchers -= 1
            if not hung_up.cancel():
                hung_up.exception()


async def _read_request(reader: asyncio.StreamReader) -> requests.Request:
    try:
        async with asyncio.timeout(_PATIENCE_S):
            line = await reader.readline()
        protocol = msgspec.json.decode(line, type=_Envelope).protocol
        request: requests.Request | None = None
        with suppress(*(() if protocol <= PROTOCOL else (msgspec.ValidationError,))):
            request = msgspec.json.decode(line, type=requests.Request)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"The engine cannot read that request: {error}") from error
    if request is None or (protocol > PROTOCOL and not isinstance(request, _TIMELESS)):
        raise NaptermError(
            f"{OTHER_VERSION} Once no nap is running, end it with `napterm engine stop`."
        )
    return request


async def _send(writer: asyncio.StreamWriter, answer: object) -> None:
    writer.write(msgspec.json.encode(answer, enc_hook=float) + b"\n")
    async with asyncio.timeout(_PATIENCE_S):
        await writer.drain()


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None


def _bind(path: Path) -> socket.socket:
    folder = paths.private_dir(path.parent)
    if folder != paths.data_dir():  # under /tmp, where anyone could have made it
        found = folder.lstat()
        if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o077:
            raise NaptermError(f"{folder} is not private. Remove it, or shorten NAPTERM_HOME.")
    path.unlink(missing_ok=True)
    listener = socket.socket(socket.AF_UNIX)
    try:
        listener.bind(str(path))
        path.chmod(0o600)
    except OSError:
        listener.close()
        raise
    return listener
